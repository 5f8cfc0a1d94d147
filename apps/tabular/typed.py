"""A number typed into a form, where no other number shows whether "2,800" is 2.8 or 2800."""

import math

from .numerals import parse_number, readings
from .report import quote


class AmbiguousNumber(ValueError):
    """Both readings of a typed number are within the field's range."""


def two_readings(
    text: str, lowest: float = -math.inf, highest: float = math.inf
) -> tuple[float, float] | None:
    """The smaller and the larger reading of `text`, if it has two and both are within the range."""
    plausible = sorted(_within(text, lowest, highest), key=abs)
    return (plausible[0], plausible[1]) if len(plausible) == 2 else None


def parse_number_within(text: str, lowest: float = -math.inf, highest: float = math.inf) -> float:
    """A typed number, in the one reading that is within the range.

    Raises AmbiguousNumber if both are, and ValueError if it is no number. If neither is, a single comma or
    point is the decimal mark, and the caller's own check of the range refuses the value.
    """
    if both := two_readings(text, lowest, highest):
        small, large = map(unmistakable, both)
        raise AmbiguousNumber(
            f"{quote(text.strip())} could be {both[0]:g} or {large}. Write {small} or {large}."
        )
    plausible = _within(text, lowest, highest)
    return plausible.pop() if plausible else parse_number(text)


def unmistakable(value: float) -> str:
    """The value as text with one reading only, for a form to show: 2.125 becomes "2.1250"."""
    text = repr(float(value)).removesuffix(".0")
    return text + "0" if two_readings(text) else text


def _within(text: str, lowest: float, highest: float) -> set[float]:
    return {value for value in readings(text).values() if lowest <= value <= highest}
