"""The units that the lines above a table give to its columns."""

import re

from .headings import names_of, own_terms
from .model import Field
from .units import unit_for
from .vocabulary import terms
from .vocabulary.units import IMPERIAL_UNITS, RELATIVE
from .words import MAX_CHARACTERS, covered, split_words, without

_UNIT_IN_A_TITLE = re.compile(
    rf"\b(?:{'|'.join(terms.UNIT_WORDS)})\b[\s:=,;(\[]+([^\s,;()\[\]]+(?: ?[,;] ?[^\s,;()\[\]]+)*)",
    re.IGNORECASE,
)
# Before a number, a bracket holds the unit of a setting: "Cut-out speed (mph): 55".
_NAME_AND_UNIT = re.compile(r"([^,;:()\[\]]+)[(\[]([^()\[\]]+)[)\]](?![\s:=,;]*[-+0-9.,]+\s*(?:[,;]|$))")


def units_in_titles(titles: list[str], field: Field) -> list[str]:
    """The field's units in lines such as "Units: km/h". A small letter is more likely a word: "in a"."""
    spellings = _after_a_word_for_units(titles) + _after_the_name(titles, field)
    found = (unit_for(field, text) for text in spellings if len(text) > 1 or text in ("W", "K", "V"))
    return [unit for unit in dict.fromkeys(found) if unit and unit not in RELATIVE]


def _after_a_word_for_units(titles: list[str]) -> list[str]:
    lists = (found for text in titles for found in _UNIT_IN_A_TITLE.findall(text))
    return [spelling.strip() for found in lists for spelling in re.split("[,;]", found)]


def _after_the_name(titles: list[str], field: Field) -> list[str]:
    """The brackets in titles such as "Wind speed [km/h] at the mast"."""
    pairs = (pair for text in titles for pair in _NAME_AND_UNIT.findall(text[:MAX_CHARACTERS]))
    return [unit for name, unit in pairs if _is_plain_name(split_words(name), field)]


def _is_plain_name(words: tuple[str, ...], field: Field) -> bool:
    """False for "Rated power" and "Survival speed", which are not the column."""
    return bool(covered(words, names_of(field))) and not without(words, own_terms(field) + terms.FILLER)


def may_be_imperial(titles: list[str], field: Field) -> bool:
    """Whether a title says "Units: English", and the field has such a unit."""
    if IMPERIAL_UNITS.isdisjoint(field.units):
        return False
    return any(spelling.casefold() in terms.IMPERIAL for spelling in _after_a_word_for_units(titles))
