"""Units, their spellings and the conversions between them."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from .model import Field
from .words import split_words

# Offered beside "%", because a spreadsheet stores the cell that it shows as 54% as 0.54.
FRACTION = "fraction"
RELATIVE = ("%", FRACTION)


@dataclass(frozen=True)
class _Unit:
    """A value in this unit is `(value + shift) * scale` in the first unit of its group."""

    scale: float
    spellings: str = ""
    shift: float = 0.0


_UNITS = {
    "m/s": _Unit(1, "mps, ms, m s-1, m/sec, m/sek, m/seg, metres per second, meters per second"),
    "km/h": _Unit(1 / 3.6, "kmh, kph, kmph, km h-1, km/hr, km/t"),
    "mph": _Unit(0.44704, "mi/h, miles per hour"),
    "knots": _Unit(1852 / 3600, "knot, kn, kt, kts, knoten, nudos, knob, noeuds, nœuds"),
    "ft/s": _Unit(0.3048, "fps"),
    "Hz": _Unit(1, "hertz, 1/s, s-1, pulses/s, imp/s, impulse/s, pps"),
    "kHz": _Unit(1000),
    "rpm": _Unit(1 / 60, "1/min, min-1, r/min, rev/min, U/min, upm, tr/min, omdr/min, o/min, r.p.m."),
    "Pa": _Unit(1, "pascal, N/m2"),
    "hPa": _Unit(100),
    "mbar": _Unit(100, "mb, millibar"),
    "kPa": _Unit(1000),
    "bar": _Unit(100_000),
    "mmHg": _Unit(133.322387415, "torr"),
    "inHg": _Unit(3386.389),
    "mmH2O": _Unit(9.80665, "mmWS, mmWC"),
    "inH2O": _Unit(249.08891, "inWC"),
    "°C": _Unit(1, "degC, celsius, degrees C, degrees celsius, grad C, oC"),
    "K": _Unit(1, "kelvin, degK", shift=-273.15),
    "°F": _Unit(5 / 9, "degF, fahrenheit, degrees F, degrees fahrenheit", shift=-32),
    "V": _Unit(1, "volt, volts, VDC"),
    "mV": _Unit(0.001, "millivolt, millivolts"),
    "mA": _Unit(1, "milliamp, milliamps"),
    "A": _Unit(1000, "amp, amps"),
    "s": _Unit(1, "sec, secs, sek, seg, seconds"),
    "ms": _Unit(0.001, "msec"),
    "min": _Unit(60, "minutes"),
    "%": _Unit(1, "percent, pct, prozent, %RH, RH%, %rF, %HR, % r.H., % rel"),
    FRACTION: _Unit(100),
    "W": _Unit(1, "watt, watts"),
    "kW": _Unit(1000),
    "MW": _Unit(1_000_000),
    "m": _Unit(1),
    "mm": _Unit(0.001),
    "kg/m³": _Unit(1, "kg m-3"),
    # A bare "deg" may be a temperature's, so a field that is an angle takes it as a hint.
    "degrees of arc": _Unit(1),
    "rad": _Unit(180 / math.pi, "radian, radians"),
}


@lru_cache(maxsize=1024)
def _key(spelling: str) -> str:
    return "".join(split_words(spelling))


def _index_spellings() -> dict[str, list[str]]:
    index = defaultdict(list)
    for name, unit in _UNITS.items():
        for spelling in filter(None, (name, *unit.spellings.split(", "))):
            index[_key(spelling)].append(name)
    return dict(index)


_SPELLED = _index_spellings()


def is_unit(spelling: str) -> bool:
    """Whether this is a spelling of any known unit."""
    return _key(spelling) in _SPELLED


def units_of(field: Field) -> tuple[str, ...]:
    """The units that the field accepts, its own first."""
    return tuple(filter(None, dict.fromkeys((field.unit, *field.units))))


def unit_for(field: Field, spelling: str) -> str | None:
    """The unit of `field` that `spelling` stands for."""
    key = _key(spelling)
    return next((u for u in units_of(field) if u in _SPELLED.get(key, ()) or (key and key == _key(u))), None)


def convert(value: float, unit: str, to: str) -> float:
    """The value in the unit `to`. Both units must be known, and of the same quantity."""
    if unit == to:
        return value
    source = _UNITS[unit]
    target = _UNITS[to]
    return tidy((value + source.shift) * source.scale / target.scale - target.shift)


def tidy(value: float) -> float:
    """Without the binary noise of a conversion, so that 101.1 kPa is 1011 hPa exactly."""
    return float(f"{value:.14g}")
