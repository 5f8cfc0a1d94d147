"""The settings that a run is evaluated under, frozen so that later edits change no result."""

from collections.abc import Collection, Sequence
from dataclasses import asdict
from datetime import date, datetime
from statistics import median
from typing import Any

from apps.anemometry.air import TunnelFactors
from apps.anemometry.budget import Floor, Term
from apps.anemometry.checks import Check, Limits
from apps.anemometry.evaluation import Conditions
from apps.anemometry.plausibility import Usual
from apps.core import audit, services
from apps.instruments.models import AnemometerModel
from apps.tunnels.models import Equipment, EquipmentCertificate, Tunnel, certificate_on
from apps.tunnels.services import factors_of, floor_of, terms_of
from apps.tunnels.services.equipment import serving

from ..models import Calibration, CalibrationStatus, Procedure, Run, Setup
from ..models.procedure import LIMIT_FIELDS
from ..models.run import Reliance

USUAL_FROM = 3
USUAL_OF = 50
CM2_PER_M2 = 10_000
PROCEDURE_PART = ("procedure", "limits")
MODEL_PART = ("model", "factors")
TUNNEL_PART = ("tunnel", "factors", "floor", "budget")
EVERYTHING = (*PROCEDURE_PART, *MODEL_PART, *TUNNEL_PART)


def describe(
    tunnel: Tunnel,
    procedure: Procedure,
    model: AnemometerModel | None,
    day: date,
    moment: datetime | None = None,
) -> dict[str, Any]:
    in_service = serving(tunnel, day, moment)
    return {
        "procedure": {name: getattr(procedure, name) for name in ("code", "name", "statement", "is_measnet")},
        "limits": {name: getattr(procedure, name) for name in LIMIT_FIELDS},
        "model": model.pk if model else None,
        "tunnel": _describe_tunnel(tunnel),
        "factors": asdict(factors_of(tunnel, model)),
        "floor": asdict(floor_of(tunnel)),
        "budget": [asdict(term) for term in terms_of(tunnel)],
        "equipment": [_describe_equipment(each, day) for each in in_service],
    }


def _describe_tunnel(tunnel: Tunnel) -> dict[str, Any]:
    content = {name: getattr(tunnel, name) for name in ("name", "location", "test_section_area_m2")}
    # Left out while it is unknown, so that settings which were frozen without it stay equal to today's.
    if tunnel.flow_time_scale_s:
        content["flow_time_scale_s"] = tunnel.flow_time_scale_s
    return content


def _describe_equipment(equipment: Equipment, day: date) -> dict[str, Any]:
    certificate = certificate_on(day, EquipmentCertificate.objects.filter(equipment=equipment.pk))
    return {
        "id": equipment.pk,
        "name": equipment.name,
        "serial_number": equipment.serial_number,
        "certificate": certificate.pk if certificate else None,
        "certificate_number": certificate.certificate_number if certificate else "",
        "calibrated_by": certificate.calibrated_by if certificate else "",
        "calibrated_on": certificate.calibrated_on.isoformat() if certificate else None,
        "due_on": certificate.due_on.isoformat() if certificate else None,
    }


def equipment_of(run: Run) -> list[Equipment]:
    return list(Equipment.objects.filter(pk__in=[each["id"] for each in run.setup.content["equipment"]]))


def _equipment_kept(run: Run) -> list[Equipment]:
    """The run's own list. If its time is being corrected, with the swaps made between the two times."""
    listed = set(equipment_of(run))
    before = set(serving(run.tunnel, run.stored("performed_on"), run.stored("performed_at")))
    after = set(serving(run.tunnel, run.performed_on, run.performed_at))
    if not listed and before != after:
        listed = after
    kept = (listed - (before - after)) | (after - before)
    return list(Equipment.objects.filter(pk__in=[piece.pk for piece in kept]))


def freeze(
    run: Run, renew: Collection[str] = EVERYTHING, equipment: Sequence[Equipment] | None = None
) -> Setup:
    """Take the parts in `renew` from today's settings, and keep the others of a run that has some.

    The equipment that a run relied on is a fact of the run. `equipment` replaces it. It is looked up by
    its days in service if "equipment" is in `renew` or none was listed. Its certificates are always
    looked up again, for the run's day.
    """
    content = describe(run.tunnel, run.procedure, run.anemometer.model, run.performed_on, run.performed_at)
    if run.setup_id:
        old = run.setup.content
        content |= {part: old[part] for part in EVERYTHING if part not in renew}
        if equipment is None and "equipment" not in renew and (old["equipment"] or "tunnel" not in renew):
            equipment = _equipment_kept(run)
    if equipment is not None:
        content["equipment"] = [_describe_equipment(each, run.performed_on) for each in equipment]
    digest = audit.digest(content)
    if known := Setup.objects.filter(digest=digest).first():
        return known
    setup = services.save(None, Setup(digest=digest, content=content), action="froze")
    Reliance.objects.bulk_create(
        Reliance(setup=setup, equipment_id=each["id"], certificate_id=each["certificate"])
        for each in content["equipment"]
    )
    return setup


def conditions(content: dict[str, Any], model: AnemometerModel | None) -> Conditions:
    area = model.frontal_area_cm2 if model else None
    return Conditions(
        limits=Limits(**content["limits"]),
        factors=TunnelFactors(**content["factors"]),
        terms=[Term(**term) for term in content["budget"]],
        floor=Floor(**content["floor"]),
        blockage_ratio=area / CM2_PER_M2 / content["tunnel"]["test_section_area_m2"] if area else None,
        usual=usual_constants(model),
        time_scale_s=content["tunnel"].get("flow_time_scale_s"),
    )


def usual_constants(model: AnemometerModel | None) -> Usual | None:
    if model is None:
        return None
    if model.nominal_slope:
        return Usual(model.nominal_slope, model.nominal_offset, "the model's nominal one")
    approved = Calibration.objects.filter(anemometer__model=model, status=CalibrationStatus.APPROVED)
    latest = approved.values("pk")[:USUAL_OF]  # Found in an index alone.
    recent = list(Calibration.objects.filter(pk__in=latest, slope__gt=0).values_list("slope", "offset"))
    if len(recent) < USUAL_FROM:
        return None
    slopes, offsets = zip(*recent, strict=True)
    return Usual(median(slopes), median(offsets), "the model's usual one")


def equipment_check(content: dict[str, Any], day: date) -> Check:
    if not content["equipment"]:
        return Check("equipment", None, "The reference equipment was not checked: the tunnel lists none.")
    faults = []
    for each in content["equipment"]:
        name = f"{each['name']} {each['serial_number']}".strip()
        if each["due_on"] is None:
            faults.append(f"{name} had no certificate on record")
        elif date.fromisoformat(each["due_on"]) < day:
            faults.append(f"{name} was overdue (due {each['due_on']})")
    if faults:
        return Check("equipment", False, f"On the day of the run, {'; '.join(faults)}.")
    return Check("equipment", True, "All reference equipment was in date on the day of the run.")
