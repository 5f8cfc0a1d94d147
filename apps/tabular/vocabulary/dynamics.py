"""The columns of a logger's series, of a step test and of a tilt test."""

from dataclasses import replace

from ..model import Field
from ..words import vocabulary
from .calendar import DATE_WORDS
from .points import POINT_FIELDS
from .units import DEGREES, SPEED_UNITS

_SPEED = POINT_FIELDS["reference_speed_mps"]
_INDICATED = POINT_FIELDS["indicated_speed_mps"]
_FREQUENCY = POINT_FIELDS["frequency_hz"]
_RAW_OUTPUTS = (_FREQUENCY, POINT_FIELDS["voltage_v"], POINT_FIELDS["current_ma"])
_REFERENCE = vocabulary("ref reference* referenz* referencia vref tunnel* kanal* pitot prandtl")
_SONIC = vocabulary("sonic* ultraschall* usa")
_WIND = vocabulary("wind viento vind vent")

ELAPSED_UNITS = ("s", "ms", "µs", "min", "h")
# Times of day without colons, minutes and seconds, and a spreadsheet's days.
CLOCK_UNITS = ("hhmmss", "hhmm", "mmss", "day number")
# Read as text, since only its cells tell whether it holds numbers or stamps.
TIME = Field(
    "time",
    "Time",
    "s",
    ELAPSED_UNITS + CLOCK_UNITS,
    names=vocabulary(
        "timestamp datetime elapsed zeit zeitstempel uhrzeit tiempo hora tid tidspunkt klokkeslaet temps "
        "heure horodatage x_value tmstamp"
    ),
    short_names=("t", "seconds"),
    hints=(*DATE_WORDS, *vocabulary("stamp utc local ts and und y og et")),
    unless=("constant", "step", "zone", "tmx", "tmn"),
    kind="text",
)
DATE = Field("date", "Date", names=DATE_WORDS, unless=("time", *TIME.names), kind="text")

# Where no reference stands beside it, a plain "Speed" is the anemometer's.
_OWN_SPEED = replace(
    _INDICATED,
    names=_INDICATED.names + _SPEED.names,
    short_names=("v", "u", "wind"),
    unless=_REFERENCE + _INDICATED.unless,
)
ANGLE = Field(
    "angle_deg",
    "Tilt angle",
    DEGREES,
    ("rad",),
    names=vocabulary(
        "angle tilt inclination winkel* neigung* angulo inclinacion vinkel* haeldning inclinaison"
    ),
    short_names=vocabulary("theta θ alpha α"),
    hints=vocabulary("attack inflow flow"),
    usual=(-90, 90),
)
RESPONSE = Field(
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
    short_names=vocabulary("cup wind anem anemo anemomet* wg"),
    hints=_WIND,
    unless=(*_SONIC, "u", "v", "w", "ux", "uy", "uz", "sound", "schall*"),
    by_unit=False,
)
DIRECTION = Field(
    "direction_deg",
    "Direction",
    DEGREES,
    ("rad",),
    names=vocabulary(
        "direction dir wd wdir winddir wr vane richtung* windfahne direccion veleta retning* girouette"
    ),
    hints=_WIND,
    unless=_SONIC,
    usual=(-180, 540),
)


def _sonic(name: str, *other_names: str) -> Field:
    return Field(
        f"sonic_{name}_mps",
        f"Sonic {name}",
        "m/s",
        SPEED_UNITS,
        short_names=(name, *other_names),
        hints=(*_SONIC, "wind", "component"),
        usual=(-50, 50),
    )


SONIC_U = _sonic("u", "ux", "x", "east")
SONIC_V = _sonic("v", "uy", "y", "north")

OUTPUT_KEYS = tuple(field.key for field in (*_RAW_OUTPUTS, _INDICATED))
STEP_FIELDS = (TIME, DATE, *_RAW_OUTPUTS, _OWN_SPEED)
STEP_REQUIRED = ((TIME.key,), OUTPUT_KEYS)
TILT_FIELDS = (ANGLE, RESPONSE, *_RAW_OUTPUTS, _INDICATED, _SPEED)
TILT_REQUIRED = ((ANGLE.key,), (RESPONSE.key, *OUTPUT_KEYS))
SERIES_FIELDS = (TIME, DATE, CUP_SPEED, _FREQUENCY, DIRECTION, SONIC_U, SONIC_V)
SERIES_REQUIRED = ((DIRECTION.key,),)
