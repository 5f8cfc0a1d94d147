"""The tables that this app reads, and their columns as arrays."""

from dataclasses import replace

import numpy as np
from django.core.exceptions import ValidationError

from apps import tabular
from apps.anemometry.arrays import Floats
from apps.anemometry.outputs import OUTPUTS
from apps.anemometry.rounding import readable
from apps.core.files.uploads import TableKind
from apps.tabular import POINT_FIELDS
from apps.tabular.report import column_name
from apps.tabular.words import vocabulary

from .clock import DATE, TIME

# A day at 1 Hz. Tables are read while the sender waits, at some 25,000 rows a second.
MOST_ROWS = 100_000

_SPEED = POINT_FIELDS["reference_speed_mps"]
_INDICATED = POINT_FIELDS["indicated_speed_mps"]
_RAW_OUTPUTS = tuple(POINT_FIELDS[key] for key in ("frequency_hz", "voltage_v", "current_ma"))
_REFERENCE = vocabulary("ref reference* referenz* referencia vref tunnel* kanal* pitot prandtl")
_DEGREES = vocabulary("deg degs degree degrees grad grados grader degres")
_SONIC = vocabulary("sonic* ultraschall* usa")
_ARC = "degrees of arc"

# Where no reference stands beside it, a plain "Speed" is the anemometer's.
_OWN_SPEED = replace(_INDICATED, names=_INDICATED.names + _SPEED.names, short_names=("v", "u", "wind"))
ANGLE = tabular.Field(
    "angle_deg",
    "Tilt angle",
    _ARC,
    ("rad",),
    names=vocabulary(
        "angle tilt inclination winkel* neigung* angulo inclinacion vinkel haeldning inclinaison"
    ),
    short_names=vocabulary("theta θ alpha α"),
    hints=_DEGREES + vocabulary("attack inflow flow"),
    usual=(-90, 90),
)
RESPONSE = tabular.Field(
    "response",
    "Relative response",
    names=vocabulary("response ratio normalised normalized"),
    short_names=("g",),
    hints=("relative", "speed", "angular", "theta", "θ"),
    unless=("cos", "cosine", "ideal"),
)
CUP_SPEED = replace(
    _SPEED,
    key="speed_mps",
    label="Cup speed",
    short_names=("cup", "wind"),
    hints=vocabulary("cup wind anemomet* anemo viento vind vent"),
    unless=(*_SONIC, "u", "v", "w", "ux", "uy", "uz", "sound", "schall*"),
    by_unit=False,
)
DIRECTION = tabular.Field(
    "direction_deg",
    "Direction",
    _ARC,
    ("rad",),
    names=vocabulary("direction dir wd wdir winddir vane richtung* windfahne direccion retning* girouette"),
    hints=(*_DEGREES, "wind", "viento", "vind", "vent"),
    unless=_SONIC,
    usual=(-180, 540),
)
SONIC_U, SONIC_V = (
    tabular.Field(
        f"sonic_{name}_mps",
        f"Sonic {name}",
        "m/s",
        _SPEED.units,
        short_names=(name, *others),
        hints=(*_SONIC, "wind", "component"),
        usual=(-50, 50),
    )
    for name, *others in (("u", "ux", "x", "east"), ("v", "uy", "y", "north"))
)

OUTPUT_KEYS = tuple(output.field for output in OUTPUTS.values())
STEP = TableKind(
    (TIME, *_RAW_OUTPUTS, replace(_OWN_SPEED, unless=(*_REFERENCE, *_INDICATED.unless))),
    ((TIME.key,), OUTPUT_KEYS),
    MOST_ROWS,
)
TILT = TableKind(
    (ANGLE, RESPONSE, *_RAW_OUTPUTS, _INDICATED, _SPEED), ((ANGLE.key,), (RESPONSE.key, *OUTPUT_KEYS)), 20_000
)
SERIES = TableKind(
    (TIME, DATE, CUP_SPEED, _RAW_OUTPUTS[0], DIRECTION, SONIC_U, SONIC_V), ((DIRECTION.key,),), MOST_ROWS
)


def first_of(reading: tabular.Reading, *keys: str) -> str:
    """The first of these fields that the table has, or nothing."""
    held = {column.field for column in reading.columns}
    return next((key for key in keys if key in held), "")


def numbers(reading: tabular.Reading, key: str, lowest: float, highest: float) -> Floats:
    """A whole column. Raises at its first empty cell or impossible value."""
    values = np.array([row.values.get(key, np.nan) for row in reading.rows])
    if len(bad := np.flatnonzero(~((values >= lowest) & (values <= highest)))):
        column = next(each for each in reading.columns if each.field == key)
        value = values[bad[0]]
        cause = (
            "the cell is empty"
            if np.isnan(value)
            else f"{readable(value)} is not between {readable(lowest)} and {readable(highest)}"
        )
        name = column_name([each.heading for each in reading.columns], column.index)
        raise ValidationError(
            {"file": f"Line {reading.rows[bad[0]].line}, {name}: {cause}. Correct it, or delete the row."}
        )
    return values
