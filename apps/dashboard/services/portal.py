"""A customer's instruments, with their current slopes and offsets."""

from datetime import date
from typing import Any

from django.db.models import F, OuterRef, Prefetch, QuerySet, Subquery
from django.db.models.fields.json import KT

from apps.anemometry.ageing.history import SERVICES
from apps.calibrations.models import Calibration, CalibrationStatus, Stage
from apps.certificates.models import IN_FORCE, Certificate, CertificateStatus
from apps.core.db.prefetching import with_prefetch
from apps.core.roles import Actor
from apps.diagnostics.models import FLAGGED
from apps.diagnostics.services import findings
from apps.diagnostics.tables import finding_state
from apps.diagnostics.tables import verdict_state as rotor_state
from apps.instruments.models import Anemometer
from apps.trends import models as trends
from apps.trends.tables import due_state, trend_state
from apps.web.values import State


def with_constants(user: Actor) -> QuerySet[Any]:
    """Each anemometer with its approved calibrations, newest first, as `approved`."""
    approved = Calibration.visible_to(user).filter(status=CalibrationStatus.APPROVED)
    latest = approved.filter(anemometer=OuterRef("pk"))
    withdrawn = Calibration.visible_to(user).filter(
        status=CalibrationStatus.WITHDRAWN, anemometer=OuterRef("pk")
    )
    services = trends.ServiceEvent.visible_to(user).filter(anemometer=OuterRef("pk"), kind__in=SERVICES)
    in_force = Certificate.objects.filter(status__in=IN_FORCE).defer("content")
    in_force = in_force.annotate(item=F("content__item"), note=KT("content__procedure__deviation_note"))
    certificates = Prefetch("certificates", in_force, "in_force")
    light = (
        approved.defer("points", "band", "checks")
        .select_related("rotor__anemometer", "run__health")
        .prefetch_related(certificates)
        # Ordered by date alone, SQLite would read every approved result.
        .order_by("anemometer_id", "-performed_at", "-pk")
    )

    def add_findings(anemometers: list[Any]) -> None:
        found = findings.of_instruments(user, anemometers)
        for anemometer in anemometers:
            anemometer.rotor_finding = found.get(anemometer.pk)

    rows = (
        Anemometer.visible_to(user)
        .select_related("model", "customer")
        .annotate(
            current=Subquery(latest.values("pk")[:1]),
            calibrated_on=Subquery(latest.values("performed_on")[:1]),
        )
        .annotate(trend_status=F("trend__customer_status"), trend_for=F("trend__reported_to"))
        .annotate(trend_conclusive=F("trend__customer_conclusive"))
        .annotate(serviced_on=Subquery(services.values("occurred_on")[:1]))
        .annotate(withdrawn_at=Subquery(withdrawn.values("performed_at")[:1]))
        .prefetch_related(Prefetch("calibrations", light, "approved"))
    )
    return with_prefetch(rows, add_findings)


def due_on(anemometer: Any) -> date | None:
    return anemometer.customer.due_after(anemometer.calibrated_on)


def _other_identity(anemometer: Any) -> list[State]:
    """The instrument's record may have been edited since its certificate was issued."""
    item = anemometer.approved[0].in_force[0].item
    remarks = []
    if item["serial_number"] != anemometer.serial_number:
        remarks.append(State("Certificate names another serial", "warn"))
    if item["manufacturer"] != anemometer.model.manufacturer or item["model"] != anemometer.model.name:
        remarks.append(State("Certificate names another model", "warn"))
    return remarks


def _rotor_remarks(anemometer: Any) -> list[State]:
    """The finding that stands today, and that of the run whose constants are in force."""
    remarks = [finding_state(anemometer.rotor_finding)] if anemometer.rotor_finding else []
    health = getattr(anemometer.approved[0].run, "health", None) if anemometer.approved else None
    if health and health.verdict in FLAGGED and not health.held_back:
        remarks.append(rotor_state(health, "Rotor"))
    return list(dict.fromkeys(remarks))


def _without_certificate(anemometer: Any) -> list[State]:
    if anemometer.withdrawn_at:
        return [State("Certificate withdrawn", "bad"), State("Do not use its constants", "bad")]
    return [State("No certificate")]


def _serviced_since(calibration: Calibration, serviced_on: date | None) -> bool:
    """On the day of a service, only an as-found calibration came before it."""
    if serviced_on == calibration.performed_on:
        return calibration.stage == Stage.AS_FOUND
    return serviced_on is not None and serviced_on > calibration.performed_on


def remarks_on(anemometer: Any) -> list[State] | None:
    if not anemometer.approved:
        return _without_certificate(anemometer) + _rotor_remarks(anemometer)
    calibration = anemometer.approved[0]
    remarks = list(filter(None, [due_state(due_on(anemometer))]))
    if anemometer.trend_for == anemometer.customer_id and anemometer.trend_status in trends.FLAGGED:
        remarks.append(trend_state(anemometer.trend_status, anemometer.trend_conclusive))
    if _serviced_since(calibration, anemometer.serviced_on):
        remarks.append(State("Serviced since", "warn"))
    if not calibration.conforms or calibration.in_force[0].note:
        remarks.append(State("With deviation", "warn"))
    remarks += _other_identity(anemometer)
    remarks += _rotor_remarks(anemometer)
    if calibration.in_force[0].status == CertificateStatus.PENDING:
        remarks.append(State("Certificate being issued", "busy"))
    if anemometer.withdrawn_at and anemometer.withdrawn_at > calibration.performed_at:
        remarks.append(State("A later certificate was withdrawn", "warn"))
    # Either of the two shows a change; a lab need not record which rotor is fitted.
    moved = getattr(calibration.rotor, "anemometer", anemometer) != anemometer
    if moved or (calibration.rotor_id and anemometer.rotor_id not in (None, calibration.rotor_id)):
        remarks.append(State("Calibrated with another rotor", "warn"))
    return remarks or None
