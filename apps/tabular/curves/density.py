"""The air density that a power curve is stated for."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from apps.anemometry.air import DENSITY_RANGE_KGM3

from ..matching import match
from ..model import Reading
from ..numerals import parse_number
from ..report import listing
from ..vocabulary.curves import BESIDE_A_DENSITY, DENSITY, DENSITY_UNIT, DENSITY_WORDS, OTHER_DENSITIES, POWER

_NUMBER = r"(?<![0-9.])(?:[0-9]{1,4}(?:[.,][0-9]{1,6})?)(?![0-9])"
_NAME = rf"(?<![^\W\d_])(?P<other>(?:{OTHER_DENSITIES})[ _-]?)?[^\W\d_]{{0,12}}?(?:{DENSITY_WORDS})(?![a-z])"
_STATEMENT = re.compile(
    # A few words, a temperature and the unit may stand between the name and its number.
    rf"{_NAME}(?:{DENSITY_UNIT}|[0-9]+ ?°C|[^0-9]){{0,30}}+(?P<named>{_NUMBER})"
    rf"(?: ?[-–/] ?(?P<up_to>{_NUMBER}))?"
    rf"|(?P<with_unit>{_NUMBER})[ ,;(\[]*{DENSITY_UNIT}",
    re.IGNORECASE,
)
_OTHER_NUMBER = re.compile(rf"(?<![0-9.])(?:{BESIDE_A_DENSITY})")
_MENTION = re.compile(_NAME, re.IGNORECASE)
# With one decimal it is more likely a version or a rating: "Power V1.2".
_BARE = re.compile(r"(?<![^\W_])(?<![0-9]\.)[01][.,][0-9]{2,4}(?![0-9])(?! ?[kM]?W)")
_MOST_CHARACTERS = 500
_MOST_NAMED = 8
_ASK = "Give the air density that the curve holds for."


def densities_in(texts: Iterable[str]) -> list[float]:
    """The densities that the texts state, each once, whether or not air can have them."""
    numbers = [
        number
        for text in texts
        for found in _STATEMENT.finditer(_OTHER_NUMBER.sub("", text[:_MOST_CHARACTERS]))
        if not found["other"]
        for number in found.group("named", "up_to", "with_unit")
        if number
    ]
    return list(dict.fromkeys(map(parse_number, numbers)))


def density_of_heading(heading: str) -> float | None:
    """The density in a heading such as "Power at 1.12 kg/m³" or "P 1.12 (kW)"."""
    found = densities_in([heading])
    if not found and (fit := match(heading, POWER)) and not fit.strange:
        found = _bare_densities(heading)
    return found[0] if len(found) == 1 and _is_possible(found[0]) else None


def _bare_densities(text: str) -> list[float]:
    return list(filter(_is_possible, map(parse_number, _BARE.findall(text[:_MOST_CHARACTERS]))))


def _below_their_name(remarks: list[str]) -> list[float]:
    """The densities in a small table of settings, where the value stands on the line below its name."""
    for names, values in pairwise(remarks):
        if (found := _MENTION.search(names[:_MOST_CHARACTERS])) and not found["other"]:
            return list(dict.fromkeys(_bare_densities(values)))
    return []


def with_density(reading: Reading, given: float | None) -> Reading:
    """The reading with the density that was given or that the file states. In doubt, with a question."""
    in_rows = list(
        dict.fromkeys(row.values[DENSITY.key] for row in reading.rows if DENSITY.key in row.values)
    )
    notes = []
    rows = reading.rows
    speeds = {row.values.get("speed_mps") for row in rows}
    if given in in_rows and len(in_rows) > 1 and len(speeds) < len(rows):
        rows = [row for row in rows if row.values.get(DENSITY.key) == given]
        notes.append(f"Only the rows for {given:g} kg/m³ were read.")
    rows = [replace(row, values={k: v for k, v in row.values.items() if k != DENSITY.key}) for row in rows]
    stated = _stated(reading, in_rows)
    if given is None and (len(stated) > 1 or not all(map(_is_possible, stated))):
        return replace(reading, rows=[], problems=[_question(stated)])
    if given is None and stated:
        notes.append(f"The air density of {stated[0]:g} kg/m³ was taken from the file.")
    elif given is not None and stated and given not in stated:
        notes.append(
            f"The file states an air density of {_named(stated)} kg/m³, "
            f"but {given:g} kg/m³ was given and is used."
        )
    density = next(iter(stated), None) if given is None else given
    found = {} if density is None else {DENSITY.key: density}
    return replace(reading, rows=rows, notes=[*notes, *reading.notes], stated=found)


def _stated(reading: Reading, in_rows: list[float]) -> list[float]:
    """What stands nearest to the powers counts: their heading, their rows, the titles, the sheet's name."""
    power = reading.column_of(POWER.key)
    if power and (density := density_of_heading(power.heading)):
        return [density]
    in_titles = densities_in(reading.remarks) or _below_their_name(reading.remarks)
    return in_rows or in_titles or densities_in([reading.sheet or ""])


def _question(stated: list[float]) -> str:
    if len(stated) > 1:
        return f"The file states several air densities: {_named(stated)}. {_ASK}"
    return f"The file states an air density of {stated[0]:g}, which is not one in kg/m³. {_ASK}"


def _named(densities: list[float]) -> str:
    if len(densities) > _MOST_NAMED:
        return f"{min(densities):g} to {max(densities):g}"
    return listing(f"{density:g}" for density in densities)


def _is_possible(density: float) -> bool:
    return DENSITY_RANGE_KGM3[0] <= density <= DENSITY_RANGE_KGM3[1]
