"""How well one heading fits one field."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from .headings import Heading, Name, names_of, own_terms, parse_heading, read_name
from .model import Field
from .units import is_unit
from .vocabulary import terms
from .vocabulary.units import RELATIVE
from .words import covered, split_words, without


class Fit(IntEnum):
    """What a heading shares with a field, from the weakest evidence to the strongest."""

    UNIT = 1
    NAME = 2
    KEY = 3


@dataclass(frozen=True)
class Match:
    """A field that a heading may stand for, and how well it fits."""

    field: Field
    fit: Fit
    # Whether the heading has words that the field does not account for.
    strange: bool = False


@lru_cache(maxsize=8192)
def match(text: str, field: Field) -> Match | None:
    """How the heading `text` fits the field, or None if it does not."""
    heading = parse_heading(text)
    if "".join(heading.words) == "".join(split_words(field.key)) and _only_units_aside(heading, field):
        return Match(field, Fit.KEY)
    if split_words(text) == split_words(field.label):
        return Match(field, Fit.NAME)
    if field.statistic == "uncertainty" and heading.statistic != "sd" and "u" in heading.words[:1]:
        # "U" is the symbol of an uncertainty, but also of a speed and of a voltage.
        found = _match(replace(heading, words=heading.words[1:], statistic="uncertainty"), field)
        return found if found and not found.strange else None
    return _match(heading, field) if heading.statistic == field.statistic else None


def _only_units_aside(heading: Heading, field: Field) -> bool:
    """False for "frequency_hz (SD)" and "frequency_hz (target)"."""
    asides = split_words(" ".join(aside for aside in heading.asides if not is_unit(aside)))
    return heading.statistic in ("", field.statistic) and not covered(asides, terms.EXTRAS)


def _match(heading: Heading, field: Field) -> Match | None:
    name = read_name(heading, field)
    if _ruled_out(name, field) or (heading.at_height and field.kind != "number"):
        return None
    unknown = without(name.words, own_terms(field) + terms.FILLER)
    # A letter or a number only tells two sensors apart: "Speed A".
    strange = any(len(word) > 1 and not word.isdigit() for word in unknown)
    if covered(name.words, names_of(field)):
        return Match(field, Fit.NAME, strange)
    # "Cup 2" is a numbered sensor, but "v2" may be a square.
    numbered = all(map(str.isdigit, unknown)) and any(len(word) > 2 and word.isalpha() for word in name.words)
    if (not unknown or numbered) and _implies(name, field):
        return Match(field, Fit.NAME)
    if field.by_unit and _has_own_unit(name, field) and not name.doubtful_unit:
        return Match(field, Fit.UNIT, strange)
    return None


def _has_own_unit(name: Name, field: Field) -> bool:
    """A relative uncertainty is in % whatever its quantity."""
    return bool(name.units) and not (field.of and name.units[0] in RELATIVE)


def _implies(name: Name, field: Field) -> bool:
    """Whether words that are all the field's own, but not its name, are enough."""
    if covered(name.words, field.short_names):
        return True
    if _has_own_unit(name, field) and covered(name.words, field.symbols):
        return True
    # A bare "SD" may belong to any quantity.
    return bool(field.statistic) and not name.foreign and not without(name.words, terms.FILLER)


def _ruled_out(name: Name, field: Field) -> bool:
    if (name.foreign and is_unit(name.foreign)) or covered(name.words, field.unless):
        return True
    # An extra word counts unless it is the field's own, like the "time" of "averaging time".
    extras, own = _extras_and_own(field)
    found = covered(name.words, extras)
    return bool(found - covered(name.words, own))


@lru_cache(maxsize=256)
def _extras_and_own(field: Field) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A stem is the field's own here only as a whole word, or "Sollgeschwindigkeit" would be a speed."""
    own = own_terms(field)
    extras = tuple(term for term in terms.EXTRAS + terms.DIFFERENCE if term not in own)
    return extras, tuple(term.rstrip("*") for term in own)


def is_extra(text: str) -> bool:
    """Whether the heading is one that is usually not needed."""
    return bool(covered(split_words(text, humps=True), terms.EXTRAS))
