"""Another lab's Task 43 certificate, as an entry in an instrument's history."""

from collections.abc import Callable, Iterable
from datetime import datetime, time
from operator import attrgetter
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from apps.accounts.models import Customer, Laboratory, User
from apps.anemometry.air import air_density
from apps.anemometry.evaluation import residual_uncertainty
from apps.anemometry.readings import directions
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import results
from apps.core import audit, files, services
from apps.core.db.folding import prefer_exact
from apps.core.errors import Conflict
from apps.core.files import uploads
from apps.core.record import Record
from apps.core.version import VERSION
from apps.instruments.models import Anemometer, AnemometerModel
from apps.tabular import check_identifier

from ..documents.errors import BadFile
from ..documents.iea43_reader import MAX_BYTES, ExternalCalibration, read_iea43
from ..models import Certificate

R = TypeVar("R", bound=Record)

STATED = (
    "output",
    "slope",
    "offset",
    "slope_uncertainty",
    "offset_uncertainty",
    "correlation",
    "residual_sd_mps",
)


@audit.write_transaction()
def import_task43(
    actor: User, file: UploadedFile, model: AnemometerModel | None = None, customer: Customer | None = None
) -> tuple[Calibration, list[Record]]:
    """The calibration, and the records that had to be added for it."""
    data = uploads.content_of(file, MAX_BYTES)
    try:
        stated = read_iea43(data)
    except BadFile as error:
        raise ValidationError({"file": str(error)}) from None
    try:
        check_identifier(stated.serial_number)
    except ValueError as error:
        raise ValidationError({"file": f"test_item.serial_number: {error}"}) from None
    _refuse_duplicate(stated)
    added: list[Record] = []
    try:
        anemometer = _anemometer(actor, stated, model, customer, added)
        calibration = _calibration(stated, anemometer, _holder(stated, anemometer, customer))
        calibration.source_file = files.store(actor, data)
        return services.save(actor, calibration, action="imported"), added
    except ValidationError as error:
        if error.message_dict.keys() <= {"model", "customer"}:
            raise
        raise ValidationError(
            {"file": [f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items()]}
        ) from None


def _refuse_duplicate(stated: ExternalCalibration) -> None:
    twins = Calibration.objects.filter(
        status=CalibrationStatus.EXTERNAL,
        external_laboratory=stated.laboratory,
        external_reference=stated.calibration_id,
    )
    if twin := twins.first():
        raise Conflict(
            f"This certificate is {twin} already. To import a new revision of it, reject that one first."
        )
    if (
        stated.laboratory == Laboratory.current().name
        and Certificate.objects.filter(number=stated.calibration_id).exists()
    ):
        raise Conflict(f"{stated.calibration_id} is one of this lab's own certificates.")


def _best(matches: Iterable[R], text: str, spelling: Callable[[R], str] = str) -> R | None:
    """A lab may hold two records whose names differ in letter case alone."""
    return next(iter(prefer_exact(matches, text, spelling)), None)


def _named_customer(stated: ExternalCalibration) -> Customer | None:
    return _best(Customer.objects.filter(name__iexact=stated.customer), stated.customer)


def _anemometer(
    actor: User,
    stated: ExternalCalibration,
    model: AnemometerModel | None,
    customer: Customer | None,
    added: list[Record],
) -> Anemometer:
    def add(record: R) -> R:
        added.append(services.save(actor, record))
        return record

    named = AnemometerModel.objects.filter(
        manufacturer__iexact=stated.manufacturer, name__iexact=stated.model
    )
    namesakes = Anemometer.objects.filter(serial_number__iexact=stated.serial_number)
    chosen = model or _best(
        named, f"{stated.manufacturer} {stated.model}", lambda each: f"{each.manufacturer} {each.name}"
    )
    if chosen and chosen.output != stated.output:
        raise ValidationError(
            {"model": f"The file's output is {stated.output}, but that of {chosen} is {chosen.output}."}
        )
    if known := _best(namesakes.filter(model=chosen), stated.serial_number, attrgetter("serial_number")):
        return known
    if model is None and (other := namesakes.first()):
        raise ValidationError(
            {
                "model": (
                    f'The file calls {other} a "{stated.manufacturer} {stated.model}"; '
                    f"here it is a {other.model}. Choose its model."
                )
            }
        )
    if customer is None and not stated.customer:
        raise ValidationError({"customer": "The file names no customer. Choose one."})
    customer = customer or _named_customer(stated) or add(Customer(name=stated.customer))
    if chosen is None:
        chosen = AnemometerModel(manufacturer=stated.manufacturer, name=stated.model, output=stated.output)
        chosen.pulses_may_be_unknown = True
        add(chosen)
    return add(Anemometer(model=chosen, serial_number=stated.serial_number, customer=customer))


def _holder(stated: ExternalCalibration, anemometer: Anemometer, chosen: Customer | None) -> Customer:
    """Whose certificate it is. A serial number that matches does not decide that."""
    owner = anemometer.customer
    if chosen is None:
        if not stated.customer or _named_customer(stated) == owner:
            return owner
        cause = (
            f'The file names the customer "{stated.customer}", but {anemometer} belongs to {owner}. '
            "Check the serial number, then choose the customer who may see this certificate."
        )
    elif chosen == owner or anemometer.calibrations.filter(customer=chosen).exists():
        return chosen
    else:
        cause = (
            f"{anemometer} belongs to {owner}, and has no result for {chosen}. "
            "Check the serial number, or correct the instrument's customer first."
        )
    raise ValidationError({"customer": cause})


def _calibration(stated: ExternalCalibration, anemometer: Anemometer, customer: Customer) -> Calibration:
    lab = Laboratory.current()
    if stated.calibrated_on > lab.date_of(timezone.now()):
        raise ValidationError({"date_of_calibration": "This date is in the future."})
    air = (stated.temperature_c, stated.pressure_hpa, stated.humidity_percent)
    calibration = Calibration(
        **{name: getattr(stated, name) for name in STATED},
        anemometer=anemometer,
        customer=customer,
        # The format gives a day and no time.
        performed_at=min(
            datetime.combine(stated.calibrated_on, time(12), ZoneInfo(lab.time_zone)), timezone.now()
        ),
        performed_on=stated.calibrated_on,
        air_density_kgm3=None if None in air else air_density(*air),
        points=_points(stated),
        software_version=VERSION,
        status=CalibrationStatus.EXTERNAL,
        external_laboratory=stated.laboratory,
        external_reference=stated.calibration_id,
    )
    results.add_rotor_constants(calibration, anemometer.model, None)
    return calibration


def _points(stated: ExternalCalibration) -> list[dict[str, Any]]:
    ways = directions([point.reference_speed_mps for point in stated.points])
    points: list[dict[str, Any]] = []
    for position, (point, direction) in enumerate(zip(stated.points, ways, strict=True), 1):
        fitted = stated.slope * point.output + stated.offset
        uncertainty = point.reference_uncertainty_mps
        points.append(
            dict.fromkeys(results.NOT_ALWAYS_KNOWN)
            | vars(point)
            | {
                "position": position,
                "direction": direction,
                "uncertainty_basis": "given" if uncertainty else None,
                "budget_mps": [],
                "fitted_speed_mps": fitted,
                "residual_mps": point.reference_speed_mps - fitted,
                "residual_uncertainty_mps": residual_uncertainty(
                    uncertainty, stated.slope, point.output_uncertainty
                ),
            }
        )
    return points
