"""From a test's file to the arrays that are fitted. Faults are ValidationErrors of the field `file`."""

import json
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

from .. import clock, file_tables
from ..models import DEFAULT_RANGE_DEG, DynamicKind, DynamicTest, Recorded
from .lines import USED_THE_LINE

TABLES = {DynamicKind.STEP.value: file_tables.STEP, DynamicKind.TILT.value: file_tables.TILT}
INDICATED = OUTPUTS["indicated_speed"]
BY_FIELD = {output.field: output for output in OUTPUTS.values()}
LARGEST_OUTPUT = 1e6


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
    choices = uploads.parse_choices(json.dumps(test.inputs["choices"])) or tabular.Choices()
    return replace(choices, pulses_per_revolution=test.inputs["pulses_per_revolution"])


def table_of(test: DynamicTest, content: bytes) -> tabular.Reading:
    return TABLES[test.kind].read_whole(content, _choices_of(test))


def logged_step(test: DynamicTest, reading: tabular.Reading) -> Step:
    key = file_tables.first_of(reading, OUTPUTS[test.inputs["output"]].field, *file_tables.OUTPUT_KEYS)
    values = file_tables.numbers(reading, key, -LARGEST_OUTPUT, LARGEST_OUTPUT)
    return Step(
        recording.logged(clock.read(reading, _choices_of(test)).seconds, values), BY_FIELD[key], reading.notes
    )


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
    angles = file_tables.numbers(reading, file_tables.ANGLE.key, -90, 90)
    notes = list(reading.notes)
    try:
        tilt.check_angles(angles, test.fit_range_deg or DEFAULT_RANGE_DEG)
    except CannotFit as error:
        raise ValidationError({"file": str(error)}) from None
    own = OUTPUTS[test.inputs["output"]]
    line = test.inputs["line"]
    key = file_tables.first_of(reading, file_tables.RESPONSE.key, INDICATED.field, own.field)
    if key == file_tables.RESPONSE.key:
        return Tilt(angles, file_tables.numbers(reading, key, 0, 1000), True, notes)
    if key == INDICATED.field:
        speeds = file_tables.numbers(reading, key, 0, INDICATED.largest)
    elif not key:
        cause = f"This anemometer gives a {own.name.lower()}, but the table has none, nor an indicated speed."
        raise ValidationError({"file": cause})
    elif line is None:
        cause = (
            f"To turn a {own.name.lower()} into a speed, the anemometer needs a calibration, or its model "
            "nominal constants. Calibrate it first, or give indicated speeds."
        )
        raise ValidationError({"file": cause})
    else:
        speeds = line["slope"] * file_tables.numbers(reading, key, -own.largest, own.largest) + line["offset"]
        notes.append(f"{USED_THE_LINE} {line['origin']}.")
    winds = np.full(len(angles), test.wind_speed_mps)
    if file_tables.first_of(reading, "reference_speed_mps"):
        winds = file_tables.numbers(reading, "reference_speed_mps", 1, 100)
        notes.append("Each reading was divided by the reference speed in its row.")
    return Tilt(angles, speeds / winds, False, notes)
