"""From a test's file to the arrays that are fitted. Faults are ValidationErrors of the field `file`."""

from dataclasses import dataclass, replace

import numpy as np
from django.core.exceptions import ValidationError

from apps import tabular
from apps.anemometry.arrays import Floats
from apps.anemometry.line import CannotFit
from apps.anemometry.outputs import FREQUENCY, OUTPUTS, Output
from apps.anemometry.response import recording, tilt
from apps.core import files
from apps.core.files import uploads
from apps.tabular import signals
from apps.tabular.vocabulary.dynamics import ANGLE, OUTPUT_KEYS, RESPONSE

from .. import file_tables
from ..models import DEFAULT_RANGE_DEG, DynamicKind, DynamicTest, Recorded
from .lines import USED_THE_LINE

TABLES = {DynamicKind.STEP.value: file_tables.STEP, DynamicKind.TILT.value: file_tables.TILT}
INDICATED = OUTPUTS["indicated_speed"]
BY_FIELD = {output.field: output for output in OUTPUTS.values()}
LARGEST_OUTPUT = 1e6
REFERENCE_SPEED = "reference_speed_mps"


@dataclass(frozen=True)
class Step:
    rates: recording.Rates
    output: Output
    notes: list[str]


@dataclass(frozen=True)
class Tilt:
    """`readings` are indicated speeds over the wind speed, or a `relative` response on any scale."""

    angles_deg: Floats
    readings: Floats
    relative: bool
    notes: list[str]


def _choices_of(test: DynamicTest) -> tabular.Choices:
    choices = uploads.choices_from_data(test.inputs["choices"])
    return replace(choices, pulses_per_revolution=test.inputs["pulses_per_revolution"])


def table_of(test: DynamicTest, content: bytes) -> tabular.Reading:
    return TABLES[test.kind].read_whole(content, _choices_of(test))


def logged_step(test: DynamicTest, reading: tabular.Reading) -> Step:
    key = file_tables.first_of(reading, OUTPUTS[test.inputs["output"]].field, *OUTPUT_KEYS)
    values = file_tables.numbers(reading, key, -LARGEST_OUTPUT, LARGEST_OUTPUT)
    clock = file_tables.clock_of(reading, _choices_of(test), needs_day=False)
    complete = file_tables.complete_rows(values)
    notes = [*reading.notes_using([key, *file_tables.TIME_KEYS]), *clock.notes]
    return Step(recording.logged(clock.seconds[complete], values[complete]), BY_FIELD[key], notes)


def step_of(test: DynamicTest) -> Step:
    if test.recorded_as == Recorded.TABLE:
        return logged_step(test, table_of(test, files.read(test.file)))
    with files.on_disk(test.file) as path:
        if test.recorded_as == Recorded.EDGES:
            found = signals.read_edges(path, test.channel)
            edges = found.times_s
            notes = found.notes
        else:
            wave = signals.read_waveform(path, test.sample_rate_hz, test.channel)
            edges = recording.rising_edges(wave.values, wave.sample_rate_hz)
            notes = wave.notes
    return Step(recording.from_edges(edges, test.inputs["pulses_per_revolution"]), FREQUENCY, notes)


def tilt_of(test: DynamicTest, reading: tabular.Reading) -> Tilt:
    own = OUTPUTS[test.inputs["output"]]
    key = file_tables.first_of(reading, RESPONSE.key, INDICATED.field, own.field)
    if not key:
        cause = f"This anemometer gives a {own.name.lower()}, but the table has none, nor an indicated speed."
        raise ValidationError({"file": cause})
    relative = key == RESPONSE.key
    notes = reading.notes_using([ANGLE.key, key] if relative else [ANGLE.key, key, REFERENCE_SPEED])
    angles = file_tables.numbers(reading, ANGLE.key, -90, 90)
    if relative:
        readings = file_tables.numbers(reading, key, 0, 1000)
    else:
        readings = _indicated_speeds(test, reading, key, notes) / _wind_speeds(test, reading, notes)
    complete = file_tables.complete_rows(angles, readings)
    try:
        tilt.check_angles(angles[complete], test.fit_range_deg or DEFAULT_RANGE_DEG)
    except CannotFit as error:
        raise ValidationError({"file": str(error)}) from None
    return Tilt(angles[complete], readings[complete], relative, notes)


def _indicated_speeds(test: DynamicTest, reading: tabular.Reading, key: str, notes: list[str]) -> Floats:
    if key == INDICATED.field:
        return file_tables.numbers(reading, key, 0, INDICATED.largest)
    own = BY_FIELD[key]
    line = test.inputs["line"]
    if line is None:
        cause = (
            f"To turn a {own.name.lower()} into a speed, the anemometer needs a calibration, or its model "
            "nominal constants. Calibrate it first, or give indicated speeds."
        )
        raise ValidationError({"file": cause})
    notes.append(f"{USED_THE_LINE} {line['origin']}.")
    return line["slope"] * file_tables.numbers(reading, key, -own.largest, own.largest) + line["offset"]


def _wind_speeds(test: DynamicTest, reading: tabular.Reading, notes: list[str]) -> Floats:
    if not reading.column_of(REFERENCE_SPEED):
        return np.full(len(reading.rows), test.wind_speed_mps)
    notes.append("Each reading was divided by the reference speed in its row.")
    return file_tables.numbers(reading, REFERENCE_SPEED, 1, 100)
