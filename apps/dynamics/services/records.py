"""Taking in a dynamic test, releasing it and setting it aside."""

import json
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils import timezone

from apps import tabular
from apps.accounts.models import User
from apps.anemometry.outputs import FREQUENCY
from apps.core import audit, files, jobs, services, uploads
from apps.core.errors import Conflict, Forbidden
from apps.core.record import required_text
from apps.core.roles import SIGNATORIES
from apps.instruments.models import Anemometer

from ..models import DEFAULT_RANGE_DEG, DynamicKind, DynamicStatus, DynamicTest, Recorded
from . import constants, readings

FIT = "fit_dynamic_test"
MAX_RECORDING_BYTES = 50 * 2**20
MAX_REQUEST_BYTES = MAX_RECORDING_BYTES + 2**20
USUAL_CUPS = 3


def _line_of(actor: User, anemometer: Anemometer) -> dict[str, Any] | None:
    model, calibrations = anemometer.model, constants.calibrations_of(actor, anemometer)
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
    model, rotor = anemometer.model, anemometer.rotor
    test = DynamicTest(
        **values,
        customer=anemometer.customer,
        rotor=rotor,
        created_by=actor,
        file_name=files.safe_name(file_name),
    )
    if test.kind == DynamicKind.TILT and test.fit_range_deg is None:
        test.fit_range_deg = DEFAULT_RANGE_DEG
    test.inputs = {
        # As JSON will give them back, or their seal would not match.
        "choices": json.loads(json.dumps(uploads.choices_as_data(choices or tabular.Choices()))),
        "output": model.output,
        "pulses_per_revolution": model.pulses_per_revolution,
        "cups": (rotor and rotor.cup_count) or USUAL_CUPS,
        "line": _line_of(actor, anemometer),
    }
    test.full_clean(exclude=["file"])
    _check_content(test, content, reading)
    test.file = files.put(ContentFile(content))
    return test


def _check_content(test: DynamicTest, content: bytes, reading: tabular.Reading | None) -> None:
    if not content:
        raise ValidationError({"file": "The file is empty."})
    if test.kind == DynamicKind.TILT:
        readings.tilt_of(test, reading or readings.table_of(test, content))
    elif test.recorded_as == Recorded.TABLE:
        readings.logged_step(test, reading or readings.table_of(test, content))
    elif test.inputs["output"] != FREQUENCY.key or not test.inputs["pulses_per_revolution"]:
        cause = f"The model {test.anemometer.model} states no pulses per turn. Send its output as a table."
        raise ValidationError({"recorded_as": cause})


@audit.write_transaction()
def attach(test: DynamicTest) -> DynamicTest:
    test.file = files.register(test.created_by, test.file)
    services.save(test.created_by, test, action="sent")
    jobs.enqueue(FIT, test.pk)
    return test


def can_be_released(test: DynamicTest) -> bool:
    return test.status == DynamicStatus.FITTED and not test.released_at and not test.set_aside_reason


@audit.write_transaction()
def release(actor: User, test: DynamicTest) -> DynamicTest:
    """Show it to its customer."""
    test.refresh_from_db()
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
