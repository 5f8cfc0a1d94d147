"""Taking in a dynamic test, releasing it and setting it aside."""

import json
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils import timezone

from apps import tabular
from apps.accounts.models import Customer, User
from apps.anemometry.outputs import FREQUENCY
from apps.core import audit, files, jobs, services
from apps.core.errors import Conflict, Forbidden
from apps.core.files import uploads
from apps.core.record import required_text
from apps.core.roles import SIGNATORIES
from apps.instruments.services import fitting
from apps.trends.services import past

from ..models import DEFAULT_RANGE_DEG, DynamicKind, DynamicStatus, DynamicTest, Recorded
from . import constants, lines, readings

FIT = "fit_dynamic_test"
MAX_RECORDING_BYTES = 50 * 2**20
MAX_REQUEST_BYTES = MAX_RECORDING_BYTES + 2**20
USUAL_CUPS = 3
# Two uploads of one file are the same test if they agree in all of these.
STATED = (
    "customer_id",
    "rotor_id",
    "created_by_id",
    "wind_speed_mps",
    "wind_speed_uncertainty_mps",
    "air_density_kgm3",
    "fit_range_deg",
    "remarks",
    "recorded_as",
    "sample_rate_hz",
    "channel",
    "inputs",
)


def _line_of(actor: User, test: DynamicTest) -> dict[str, Any] | None:
    anemometer = test.anemometer
    model = anemometer.model
    calibrations = constants.calibrations_of(actor, anemometer.pk, test.rotor_id, test.performed_on)
    if found := constants.in_force(calibrations.filter(customer=anemometer.customer_id)):
        return {"slope": found.slope, "offset": found.offset, "origin": str(found).lower()}
    if model.nominal_slope is None or model.nominal_offset is None:
        return None
    return {
        "slope": model.nominal_slope,
        "offset": model.nominal_offset,
        "origin": "the model's nominal constants",
    }


def receive(
    actor: User,
    file_name: str,
    content: bytes,
    choices: tabular.Choices | None = None,
    reading: tabular.Reading | None = None,
    **values: Any,
) -> DynamicTest:
    """Check the upload and write it to disk, outside any transaction. `attach` then makes it a record.

    A caller that has read the table already passes its `reading`.
    """
    anemometer = values["anemometer"]
    model = anemometer.model
    test = DynamicTest(
        **values,
        customer=anemometer.customer,
        created_by=actor,
        file_name=files.safe_name(file_name),
    )
    if test.kind == DynamicKind.TILT and test.fit_range_deg is None:
        test.fit_range_deg = DEFAULT_RANGE_DEG
    test.full_clean(exclude=["file"])
    test.rotor = rotor = fitting.rotor_on(anemometer, test.performed_on)
    test.inputs = {
        # As JSON will give them back, or their seal would not match.
        "choices": json.loads(json.dumps(uploads.choices_as_data(choices or tabular.Choices()))),
        "output": model.output,
        "pulses_per_revolution": model.pulses_per_revolution,
        "cups": (rotor and rotor.cup_count) or USUAL_CUPS,
        "line": _line_of(actor, test),
    }
    _check_content(test, content, reading)
    test.file = files.put(ContentFile(content))
    return test


def _check_content(test: DynamicTest, content: bytes, reading: tabular.Reading | None) -> None:
    if not content:
        raise ValidationError({"file": "The file is empty."})
    if test.kind == DynamicKind.TILT:
        test.notes = readings.tilt_of(test, reading or readings.table_of(test, content)).notes
    elif test.recorded_as == Recorded.TABLE:
        test.notes = readings.logged_step(test, reading or readings.table_of(test, content)).notes
    elif test.inputs["output"] != FREQUENCY.key or not test.inputs["pulses_per_revolution"]:
        cause = f"The model {test.anemometer.model} states no pulses per turn. Send its output as a table."
        raise ValidationError({"recorded_as": cause})


def _repeated_by(test: DynamicTest) -> DynamicTest | None:
    """Only the day's newest can be repeated. To send an older one again puts it back in force."""
    newest = DynamicTest.objects.filter(
        anemometer=test.anemometer, kind=test.kind, performed_on=test.performed_on, set_aside_reason=""
    ).first()
    if newest is None or newest.file.sha256 != test.file.sha256:
        return None
    return newest if all(getattr(newest, name) == getattr(test, name) for name in STATED) else None


@audit.write_transaction()
def attach(test: DynamicTest) -> DynamicTest:
    """Returns the stored test. That is an earlier one if this upload merely repeats it."""
    if earlier := _repeated_by(test):
        earlier.repeated = True
        return earlier
    test.file = files.register(test.created_by, test.file)
    services.save(test.created_by, test, action="sent")
    jobs.enqueue(FIT, test.pk)
    return test


def can_be_released(test: DynamicTest) -> bool:
    is_open = test.status == DynamicStatus.FITTED and not test.released_at and not test.set_aside_reason
    return is_open and not lines.why_void(test)


def earlier_owner_caution(test: DynamicTest) -> str:
    """Empty unless releasing it would show one customer a test from another's time."""
    sale = past.next_sale(past.sales([test.anemometer_id]).get(test.anemometer_id, ()), test.performed_on)
    if sale is None or sale.old is None or sale.old == test.customer_id:
        return ""
    seller = Customer.objects.get(pk=sale.old)
    return f"The anemometer belonged to {seller} on that day, but this test goes to {test.customer}."


@audit.write_transaction()
def release(actor: User, test: DynamicTest) -> DynamicTest:
    """Show it to its customer."""
    test.refresh_from_db()
    if cause := lines.why_void(DynamicTest.objects.get(pk=test.pk)):
        raise Conflict(f"{cause} Send the file again.")
    if not can_be_released(test):
        raise Conflict("Only a fitted test that is neither released nor set aside can be released.")
    return services.change(actor, test, "released", released_by=actor, released_at=timezone.now())


def may_set_aside(actor: User, test: DynamicTest) -> bool:
    return not test.released_at or actor.role in SIGNATORIES


@audit.write_transaction()
def set_aside(actor: User, test: DynamicTest, reason: str) -> DynamicTest:
    """It stays in the record, but no longer gives the instrument its constants."""
    test.refresh_from_db()
    reason = required_text("reason", reason)
    if test.set_aside_reason:
        raise Conflict("This test is set aside already.")
    if not may_set_aside(actor, test):
        raise Forbidden("The customer has this result, so only a signatory can set it aside.")
    return services.change(actor, test, "set aside", reason, set_aside_reason=reason)
