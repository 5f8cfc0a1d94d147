"""Units: which one a spelling stands for, and the conversions between them."""

from collections import defaultdict
from functools import lru_cache

from .model import Field
from .vocabulary.units import DEGREE_SIGNS, DEGREES, UNITS
from .words import split_words


@lru_cache(maxsize=1024)
def _key(spelling: str) -> str:
    return "deg" if spelling.strip() in DEGREE_SIGNS else "".join(split_words(spelling))


def _index_spellings() -> dict[str, list[str]]:
    index = defaultdict(list)
    for name, unit in UNITS.items():
        for spelling in filter(None, (name, *unit.spellings.split(", "))):
            index[_key(spelling)].append(name)
    return dict(index)


_SPELLED = _index_spellings()


def is_unit(spelling: str) -> bool:
    """Whether this is a spelling of any known unit."""
    return _key(spelling) in _SPELLED


def is_bare_degree(spelling: str, field: Field) -> bool:
    """Whether this is a "°" or "deg" beside a temperature, which leaves its scale open."""
    return "°C" in field.units and DEGREES in _SPELLED.get(_key(spelling), ())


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
    source = UNITS[unit]
    target = UNITS[to]
    return tidy((value + source.shift) * source.scale / target.scale - target.shift)


def tidy(value: float) -> float:
    """Without the binary noise of a conversion, so that 101.1 kPa is 1011 hPa exactly."""
    return float(f"{value:.14g}")
