"""The unit of a column of powers that names none, from the turbine's size."""

import math
import re

from ..numerals import parse_number, readings
from ..units import convert, unit_for
from ..vocabulary.curves import DIAMETER_WORDS, POWER, RATING_WORDS

_NUMBER = r"(?<![0-9.])[0-9]{1,7}(?:[.,][0-9]{1,3})?"
_UNIT = r"(?P<unit>kW|kw|KW|MW|W|(?i:(?:kilo|mega)?watts?))"
_RATINGS = (
    re.compile(rf"(?P<number>{_NUMBER})[ ,;-]?{_UNIT}(?![A-Za-z/])"),
    re.compile(rf"(?i:{RATING_WORDS})[^0-9]{{0,20}}[(\[_]{_UNIT}[)\]]?[\s:=,;]+(?P<number>{_NUMBER})"),
)
_DIAMETER = re.compile(
    rf"(?:{DIAMETER_WORDS})[^0-9]{{0,12}}({_NUMBER})(?![0-9.,]* ?(?:[cm]m|ft))", re.IGNORECASE
)
_MOST_CHARACTERS = 500
# A curve's highest power is within this factor of the rating.
_NEAR = 2
# Rated power over swept area, with a wide margin around that of real turbines. The units are 1000 apart.
_SPECIFIC_POWER_W_M2 = (30, 3000)
_LARGEST_TURBINE_KW = 100_000


def unit_by_size(highest: float, remarks: list[str]) -> tuple[str, str] | None:
    """The only unit in which the highest power fits the turbine, and the reason."""
    texts = [text[:_MOST_CHARACTERS] for text in remarks]
    in_watts = {unit: convert(highest, unit, "W") for unit in POWER.units}
    ratings_w = [
        convert(value, unit_for(POWER, found["unit"]) or POWER.unit, "W")
        for text in texts
        for form in _RATINGS
        for found in form.finditer(text)
        for value in readings(found["number"]).values()
    ]
    fitting = [
        unit
        for unit, watts in in_watts.items()
        if any(rating / _NEAR <= watts <= rating * _NEAR for rating in ratings_w)
    ]
    if len(fitting) == 1:
        return fitting[0], "which fits the rated power that the file states"
    diameters = {parse_number(number) for text in texts for number in _DIAMETER.findall(text)}
    if len(diameters) == 1:
        area = math.pi / 4 * diameters.pop() ** 2
        least, most = _SPECIFIC_POWER_W_M2
        fitting = [unit for unit, watts in in_watts.items() if least * area <= watts <= most * area]
        if len(fitting) == 1:
            return fitting[0], "which fits the rotor diameter that the file states"
    if highest > _LARGEST_TURBINE_KW:
        return "W", "since no turbine gives so many kW"
    return None
