"""Accepting an assessment, computing it, and computing it again when what it rests on changes."""

from dataclasses import asdict
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.energy import CannotAssess
from apps.core import audit, jobs, services
from apps.core.errors import Conflict
from apps.trends.models import ModelTrend, Rejudging

from ..models import AepAssessment, AssessmentStatus, Basis
from . import outcomes, sensitivity

ASSESS = "assess_energy"
EARLIER_KEPT = 50
# A model's estimate moves a little with every calibration. Its assessments follow once it has moved
# by this share of its uncertainty.
WORTH_FOLLOWING = 0.1


@audit.write_transaction()
def create(actor: User, assessment: AepAssessment) -> AepAssessment:
    assessment.give_to(actor)
    assessment.full_clean(
        exclude=[
            name
            for name in ("site_air_density_kgm3", "calibration_air_density_kgm3")
            if getattr(assessment, name) is None
        ]
    )
    calibration = assessment.calibration
    if calibration.status in outcomes.VOID:
        raise Conflict(f"{calibration} is {calibration.status}. Assess the instrument's current one.")
    if calibration.slope <= 0:
        raise ValidationError({"calibration": "Its slope is not positive."})
    if assessment.power_curve.customer_id not in (None, assessment.customer_id):
        raise ValidationError({"power_curve": "This curve is private to its customer."})
    assessment.settle_densities()
    site = outcomes.site_of(assessment)
    try:
        if site.case:
            site.case.constants_at(assessment.site_air_density_kgm3)
    except CannotAssess as error:
        raise ValidationError(
            {"slope_per_density": str(error), "offset_per_density": "Give this together with dA/dρ."}
        ) from None
    try:
        outcomes.results_of(assessment, site)
    except CannotAssess as error:
        raise ValidationError({"mean_speeds_mps": str(error)}) from None
    jobs.enqueue(ASSESS, services.save(actor, assessment).pk)
    return assessment


@audit.write_transaction()
def delete(actor: User, assessment: AepAssessment) -> None:
    jobs.cancel(ASSESS, assessment.pk)
    services.delete(actor, assessment)


def request_again(assessments: QuerySet[AepAssessment]) -> None:
    ids = list(assessments.values_list("pk", flat=True))
    # An upgrade checks every assessment and changes few, so they all stay readable as they are.
    is_upgrade = bool(ids) and Rejudging.objects.filter(ended_at=None).exists()
    for pk in ids:
        if not is_upgrade:
            mark_queued(pk)
        jobs.enqueue(ASSESS, pk)


def mark_queued(assessment_id: int) -> None:
    AepAssessment.objects.filter(pk=assessment_id).update(status=AssessmentStatus.QUEUED)


def follow_model(trend: ModelTrend) -> None:
    """An assessment on its instrument's own estimate follows too while that is not established."""
    of_model = AepAssessment.objects.filter(
        calibration__anemometer__model=trend.model_id, slope_per_density=None
    )
    moved = []
    for pk, customer_id, basis, used in of_model.values_list(
        "pk", "customer", "basis", "outcome__sensitivity"
    ):
        if _follows(basis, used, sensitivity.of_model(trend, customer_id)):
            moved.append(pk)
    request_again(of_model.filter(pk__in=moved))


def _follows(basis: str, used: dict[str, Any] | None, of_model: Sensitivity | None) -> bool:
    if basis == Basis.MODEL and used:
        return of_model is None or _differs(used, asdict(of_model))
    if of_model is None:
        return False
    return not used or (not used["established"] and bool(of_model.established))


def _differs(old: dict[str, Any], new: dict[str, Any]) -> bool:
    return old["established"] != new["established"] or any(
        abs(old[name + end] - new[name + end]) > WORTH_FOLLOWING * new[f"{name}_uncertainty"]
        for name in ("slope_per_density", "offset_per_density")
        for end in ("", "_uncertainty")
    )


def assess(assessment_id: int) -> jobs.Commit:
    assessment = AepAssessment.objects.select_related("calibration__anemometer", "power_curve").get(
        pk=assessment_id
    )
    site = outcomes.site_of(assessment)
    try:
        return partial(_store, assessment_id, outcomes.outcome_of(assessment, site), site.basis)
    except CannotAssess as error:
        return partial(fail, assessment_id, str(error))


def fail(assessment_id: int, error: str) -> None:
    _store(assessment_id, {}, "", error)


def _store(assessment_id: int, outcome: dict[str, Any], basis: str, error: str = "") -> None:
    assessment = AepAssessment.objects.get(pk=assessment_id)
    status = AssessmentStatus.FAILED if error else AssessmentStatus.DONE
    old = assessment.outcome
    if (audit.digest(old), assessment.basis, assessment.error) == (audit.digest(outcome), basis, error):
        AepAssessment.objects.filter(pk=assessment_id).update(status=status)
        return
    earlier = assessment.earlier_outcomes
    computed_at = timezone.now()
    if old and audit.digest(old["results"]) == audit.digest(outcome.get("results")):
        computed_at = assessment.computed_at or computed_at  # The figures are still those of that day.
    elif old and assessment.computed_at:
        kept = {name: old[name] for name in ("summary", "sensitivity", "results")}
        earlier = [{"computed_at": assessment.computed_at.isoformat(), **kept}, *earlier][:EARLIER_KEPT]
    values: dict[str, Any] = {"outcome": outcome, "earlier_outcomes": earlier, "basis": basis, "error": error}
    services.change(
        None,
        assessment,
        "could not compute" if error else "computed",
        **values,
        status=status,
        computed_at=computed_at,
    )
