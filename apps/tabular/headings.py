"""A heading taken apart: its words, its unit, and whether it is an uncertainty or a standard deviation."""

import re
from dataclasses import dataclass
from functools import lru_cache

from . import terms
from .model import Field
from .units import is_unit, unit_for
from .words import MAX_CHARACTERS, covered, split_words, without

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*(?:\([^()]*\)[^()\[\]{}]*)*)[)\]}]")
_COVERAGE = re.compile(r"(?<![a-z])k(?:\s*=\s*|_?)([1-9](?:[.,][0-9]+)?)(?![0-9])", re.IGNORECASE)
_CONFIDENCE = re.compile(r"95(?:[.,]45?)?\s*%")
# The "min" of "10 min mean" is neither a unit nor a minimum.
_PERIOD = re.compile(r"(?<![0-9])[1-9][0-9][- ]?min(?![a-z])", re.IGNORECASE)
_NO_UNIT = re.compile(r"[-–—1#\s]*")
_QUALIFIERS = terms.SD + terms.UNCERTAINTY + terms.STANDARD + terms.EXPANDED + terms.COMBINED
_MAX_UNIT_WORDS = 4


@dataclass(frozen=True)
class Heading:
    """`words` are those outside the brackets, and `asides` the texts inside."""

    words: tuple[str, ...]
    asides: tuple[str, ...]
    statistic: str
    # The coverage factor k, where the heading gives one away.
    coverage: float | None


@dataclass(frozen=True)
class Name:
    """A heading as one field reads it."""

    words: tuple[str, ...]
    # The field's units that the heading states: more than one is a contradiction.
    units: tuple[str, ...]
    # What stands in the place of a unit and is not one of the field's.
    foreign: str
    # "ms", or a lone letter outside brackets, is a unit only beside a name.
    doubtful_unit: bool


@lru_cache(maxsize=2048)
def parse_heading(text: str) -> Heading:
    """Take a heading apart, before it is known which field it names."""
    text = _PERIOD.sub(" ", text[:MAX_CHARACTERS])
    everything = split_words(text, humps=True)
    statistic = ""
    coverage = None
    stated = _COVERAGE.search(text)
    if covered(everything, terms.UNCERTAINTY) or (stated and "=" in stated[0]) or _CONFIDENCE.search(text):
        statistic = "uncertainty"
        if stated:
            coverage = float(stated[1].replace(",", "."))
        elif covered(everything, terms.EXPANDED) or _CONFIDENCE.search(text):
            coverage = 2
        elif covered(everything, terms.STANDARD) or covered(everything, ["1 sigma"]):
            coverage = 1
        text = _CONFIDENCE.sub(" ", _COVERAGE.sub(" ", text))
    elif covered(everything, terms.SD):
        statistic = "sd"
    asides = [part.strip() for aside in _BRACKETS.findall(text) for part in re.split("[,;]", aside)]
    words = split_words(_BRACKETS.sub(" ", text), humps=True)
    return Heading(words, tuple(a for a in asides if not _NO_UNIT.fullmatch(a)), statistic, coverage)


def read_name(heading: Heading, field: Field) -> Name:
    """Which words are the unit depends on the field: the "F" of "Temp F" is not that of "Output F"."""
    words = _plain(heading.words, heading)
    units = []
    foreign = ""
    doubtful = False
    for aside in heading.asides:
        aside_words = _plain(split_words(aside), heading)
        if unit := unit_for(field, aside):
            units.append(unit)
            doubtful = aside.casefold() == "ms"
        elif is_unit(aside) and aside.casefold() not in ("min", "a", "v", "f"):
            foreign = aside
        elif not without(aside_words, own_terms(field) + field.unless + terms.EXTRAS + terms.FILLER):
            words += aside_words
        else:
            foreign = foreign or aside
    bare = _plain(heading.words, heading)
    for start in range(max(len(bare) - _MAX_UNIT_WORDS, 0), len(bare)):
        spelling = "".join(bare[start:])
        letter = len(spelling) == 1 and spelling != "%"
        if letter and (units or start == 0):
            continue
        if unit := unit_for(field, spelling):
            doubtful = not units and (letter or spelling == "ms")
            units.append(unit)
        elif is_unit(spelling) and not letter and not units and spelling != "min":
            foreign = spelling
        else:
            continue
        words = bare[:start] + words[len(bare) :]
        break
    if units and foreign:
        # Beside a unit, the other bracket is part of the name: "Speed (tube 2) [m/s]".
        words = words + split_words(foreign)
        foreign = ""
    return Name(words, tuple(dict.fromkeys(units)), foreign, doubtful)


def _plain(words: tuple[str, ...], heading: Heading) -> tuple[str, ...]:
    """Without the words of the statistic, except compounds, which also hold the quantity's name."""
    kept = without(words, terms.MEAN)
    if not heading.statistic:
        return kept
    return without(kept, [term.rstrip("*") for term in _QUALIFIERS])


@lru_cache(maxsize=256)
def names_of(field: Field) -> tuple[str, ...]:
    """The terms that name the field, including its label."""
    return (*field.names, " ".join(split_words(field.label)))


def own_terms(field: Field) -> tuple[str, ...]:
    """Every term that may stand in a heading of this field."""
    return names_of(field) + field.short_names + field.symbols + field.hints


def is_qualifier(text: str) -> bool:
    """Whether `text` only adds to the heading above it: "mean", "SD", "k=2"."""
    return not without(
        split_words(_COVERAGE.sub(" ", text)), _QUALIFIERS + terms.MEAN + ("smp", "min", "max")
    )
