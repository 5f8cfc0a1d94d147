"""Gathers what a certificate states, as the records stand at this moment."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any, cast

from django.conf import settings
from django.utils import timezone

from apps.accounts.models import Laboratory, User
from apps.anemometry.checks import name_points
from apps.calibrations.models import Calibration
from apps.calibrations.services import review, statements
from apps.core.version import VERSION

from ..documents import content as shapes
from ..models import Certificate, CertificateStatus

DRAFT = "DRAFT"
PARTIAL = {
    "dynamic_pressure_pa": "The Pitot reading and the tunnel's factors apply",
    "temperature_c": "The stated temperature applies",
    "pressure_hpa": "The stated air pressure applies",
    "humidity_percent": "The stated humidity applies",
}


def _take(shape: Any, source: Any, **given: Any) -> Any:
    """The fields of the TypedDict `shape`, from a record or a dict unless they are given."""
    values = source if isinstance(source, dict) else vars(source)
    return {name: given[name] if name in given else values[name] for name in shape.__annotations__}


def _span(points: list[dict[str, Any]], name: str) -> shapes.Span | None:
    values = [point[name] for point in points if point[name] is not None]
    return {"min": min(values), "mean": fmean(values), "max": max(values)} if values else None


def _remarks(calibration: Calibration) -> Iterator[str]:
    """What a reader would otherwise take to hold for all points, or not learn."""
    for name, subject in PARTIAL.items():
        positions = [point["position"] for point in calibration.points if point[name] is not None]
        if 0 < len(positions) < len(calibration.points):
            yield f"{subject} to {name_points(positions)} only."
    yield from statements.remarks(calibration)
    earlier = Certificate.objects.filter(
        calibration__run=calibration.run_id, customer=calibration.customer_id
    )
    withdrawn = (
        earlier.filter(status=CertificateStatus.WITHDRAWN)
        .order_by("sequence")
        .values_list("number", flat=True)
    )
    for number in dict.fromkeys(withdrawn):
        yield f"This result takes the place of certificate {number}, which has been withdrawn."


def content_of(calibration: Calibration, signatory: User, deviation_note: str) -> shapes.Content:
    """A draft: the caller adds the number, the address of the public page and any amendment."""
    run = calibration.run
    setup = calibration.setup
    lab = Laboratory.current()
    assert run is not None
    assert setup is not None
    anemometer = calibration.anemometer
    rotor = calibration.rotor
    points = calibration.points

    def checks(passed: bool | None) -> list[str]:
        return [check["message"] for check in statements.checks(calibration) if check["passed"] is passed]

    return {
        "version": shapes.VERSION,
        "number": DRAFT,
        "revision": 0,
        "verify_url": "",
        "amendment": None,
        "sample": settings.DEMO,
        "software_version": VERSION,
        "received_on": run.received_on.isoformat() if run.received_on else None,
        "calibrated_on": calibration.performed_on.isoformat(),
        "issued_on": lab.date_of(timezone.now()).isoformat(),
        "performed_by": str(run.operator or run.created_by),
        "authorised_by": str(signatory),
        "laboratory": _take(shapes.Laboratory, lab, wording=lab.certificate_wording),
        "customer": _take(shapes.Customer, calibration.customer, order_reference=run.order_reference),
        "item": {
            "manufacturer": anemometer.model.manufacturer,
            "model": anemometer.model.name,
            "serial_number": anemometer.serial_number,
            "output": calibration.output,
            "pulses_per_revolution": calibration.pulses_per_revolution,
            "condition_on_receipt": run.condition_on_receipt,
            "rotor": _take(shapes.Rotor, rotor) if rotor else None,
        },
        "procedure": _take(
            shapes.Procedure,
            setup.content["procedure"],
            statement=" ".join([setup.content["procedure"]["statement"], *_remarks(calibration)]).strip(),
            conforms=calibration.conforms,
            failed_checks=checks(False),
            unchecked=checks(None),
            deviation_note="\n".join([*review.concerns(calibration), deviation_note]).strip(),
        ),
        "tunnel": _take(
            shapes.Tunnel,
            setup.content["tunnel"] | setup.content["factors"],
            speeds_from_pitot=any(point["dynamic_pressure_pa"] is not None for point in points),
            blockage_ratio=calibration.blockage_ratio,
            mounting_diameter_mm=run.mounting_diameter_mm,
            mounting_notes=run.mounting_notes,
        ),
        "ambient": cast(
            shapes.Ambient, {name: _span(points, name) for name in shapes.Ambient.__annotations__}
        ),
        "points": [_take(shapes.Point, point) for point in points],
        "excluded_points": calibration.excluded_points,
        "line": _take(shapes.Line, calibration),
        "equipment": [_take(shapes.Equipment, each) for each in setup.content["equipment"]],
    }


def unrecorded(calibration: Calibration) -> list[str]:
    """What an auditor expects on a certificate, and this one would lack."""
    run = calibration.run
    if run is None or calibration.setup is None:
        return []
    facts = {
        "ambient conditions": calibration.air_density_kgm3,
        "date of receipt": run.received_on,
        "condition on receipt": run.condition_on_receipt,
        "mounting diameter": run.mounting_diameter_mm,
        "reference equipment": calibration.setup.content["equipment"],
    }
    return [name for name, value in facts.items() if not value]
