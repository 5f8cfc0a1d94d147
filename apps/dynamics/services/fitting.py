"""A test's result, computed without storing it."""

from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError

from apps.anemometry.line import CannotFit
from apps.anemometry.outputs import FREQUENCY
from apps.anemometry.response import step, tilt
from apps.core import files
from apps.core.errors import TooLarge
from apps.core.version import VERSION
from apps.tabular.signals import SignalError

from ..models import DEFAULT_RANGE_DEG, RESULT_FIELDS, DynamicKind, DynamicStatus, DynamicTest
from . import readings

PREVIEW_POINTS = 1500
# An indicated speed further than this from the stated one points to a slip in the form or the file.
SPEED_TOLERANCE = 0.05


def evaluate(test: DynamicTest) -> dict[str, Any]:
    """Values for the test's fields."""
    values: dict[str, Any] = {"software_version": VERSION}
    try:
        fit = _step(test, values) if test.kind == DynamicKind.STEP else _tilt(test, values)
    except (CannotFit, SignalError, TooLarge, ValidationError) as error:
        cause = " ".join(error.messages) if isinstance(error, ValidationError) else str(error)
        return values | {"status": DynamicStatus.FAILED, "error": cause.replace("\x00", "")}
    values |= {name: fit.pop(name) for name in (*RESULT_FIELDS, "warnings") if name in fit}
    return values | {"status": DynamicStatus.FITTED, "error": "", "fit": fit}


def _step(test: DynamicTest, values: dict[str, Any]) -> dict[str, Any]:
    """Also fills in the notes and the preview, which help most when the fit fails."""
    found = readings.step_of(test)
    shown = found.rates.overview(PREVIEW_POINTS)
    pulses = test.inputs["pulses_per_revolution"]
    values["notes"] = found.notes
    values["preview"] = {
        "label": found.output.label,
        "times_s": shown.times_s.round(6).tolist(),
        "values": shown.values.round(4).tolist(),
    }
    per_cup = pulses / test.inputs["cups"] if pulses and found.output == FREQUENCY else None
    fit = step.fit_step(found.rates, test.wind_speed_mps, test.wind_speed_uncertainty_mps or 0, per_cup)
    final = fit.releases[0].final_output
    line = test.inputs["line"]
    if found.output == readings.INDICATED:
        fit.warnings.extend(_other_speed(final / test.wind_speed_mps))
    elif line and found.output.key == test.inputs["output"]:
        fit.warnings.extend(_other_speed((line["slope"] * final + line["offset"]) / test.wind_speed_mps))
    return asdict(fit)


def _tilt(test: DynamicTest, values: dict[str, Any]) -> dict[str, Any]:
    found = readings.tilt_of(test, readings.table_of(test, files.read(test.file)))
    values["notes"] = found.notes
    fit = tilt.fit_tilt(found.angles_deg, found.readings, test.fit_range_deg or DEFAULT_RANGE_DEG)
    if not found.relative:
        fit.warnings.extend(_other_speed(fit.upright))
    return asdict(fit)


def _other_speed(ratio: float) -> list[str]:
    if abs(ratio - 1) <= SPEED_TOLERANCE:
        return []
    return [
        f"Running steadily and upright, the anemometer shows {100 * ratio:.0f} % of the stated wind speed. "
        "Check that speed, and that the file is of this instrument."
    ]
