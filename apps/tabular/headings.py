"""A heading taken apart: its words, its unit, and whether it is an uncertainty or a standard deviation."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .date_forms import has_date_form, without_forms
from .model import Field
from .units import is_bare_degree, is_unit, unit_for
from .vocabulary import terms
from .vocabulary.curves import DENSITY_UNIT, DENSITY_WORDS
from .words import MAX_CHARACTERS, covered, split_words, without

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*(?:\([^()]*\)[^()\[\]{}]*)*)[)\]}]")
_COVERAGE = re.compile(r"(?<![a-z])k(?:\s*=\s*|_?)([1-9](?:[.,][0-9]+)?)(?![0-9])", re.IGNORECASE)
_CONFIDENCE = re.compile(r"95(?:[.,]45?)?\s*%")
# The "min" of "10 min mean" is neither a unit nor a minimum.
_PERIOD = re.compile(r"(?<![0-9])[1-9][0-9][- ]?min(?![a-z])", re.IGNORECASE)
# A height with its boom, which tells a mast's sensors apart and is no unit: "80mS", "40.00m_N", "10 m".
_POSITION = re.compile(
    r"(?<![0-9.,])(?<![04]-)[0-9]{1,3}(?:[.,][0-9]+)?"
    r"(?:(?i:m[NESW]{0,3}?|m[AB]|ft)| m)"
    r"(?=(?i:std|sd|avg|max|min)|[^A-Za-z/]|$)(?! ?s[-⁻^])(?:[ _][NESW]{1,3}(?![A-Za-z/]))?"
)
_CHANNEL = re.compile(r"^ch(?:annel)?[ _]?[0-9]+", re.IGNORECASE)
# "U(vRef)" is the uncertainty of vRef, and "s(f)" the standard deviation of f.
_OF_A_SYMBOL = re.compile(
    r"\s*(?:(?P<uncertainty>[Uu]_?(?:c|(?P<part>[AB]))?)|s|σ)\((?P<symbol>[^()=%]{1,20})\)"
)
_AS_A_SUBSCRIPT = re.compile(r"^[Uu]_(?=[vf](?:_|[A-Z]|ref|dut| ?[(\[]))")
# The density that a column of powers holds for: "at 1.225 kg/m³", "rho=1.12".
_AT_A_DENSITY = re.compile(
    rf"(?:{DENSITY_WORDS})[ _=:]*[01][.,][0-9]+ ?(?:{DENSITY_UNIT})?|[01][.,][0-9]+ ?{DENSITY_UNIT}",
    re.IGNORECASE,
)
_AT_95_PERCENT = re.compile(r"^U_?95(?![0-9]) ?%?")
_SPEED_WITH_UNIT = re.compile(rf"{terms.SPEED_WITH_UNIT}(?![a-z])", re.IGNORECASE)
# Elsewhere "us" is no unit: "WS_US" is an ultrasonic anemometer.
_MICROSECONDS = re.compile(r"^(t|time)[ _]?[(\[_]us[)\]]?$", re.IGNORECASE)
_LAST_DEGREE_SIGN = re.compile(r"(?:/ ?)?[°º˚]\s*$")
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
    # Whether it names a height on a mast, as "T2m" does.
    at_height: bool = False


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
    text = _in_plain_words(text[:MAX_CHARACTERS])
    heights = 0
    if covered(split_words(text, humps=True), terms.ON_A_MAST):
        text, heights = _POSITION.subn(" ", _CHANNEL.sub(" ", text))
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
    asides = [aside for aside in asides if not _NO_UNIT.fullmatch(aside)]
    return Heading(words, tuple(asides), statistic, coverage, at_height=heights > 0)


def _in_plain_words(text: str) -> str:
    """Without what only looks like a unit, and with the symbol of a statistic spelled out."""
    bare = without_forms(text)
    if bare != text and not split_words(bare):
        return "date" if has_date_form(text) else "time"
    text = _AT_A_DENSITY.sub(" ", _PERIOD.sub(" ", bare))
    text = _LAST_DEGREE_SIGN.sub(" (°)", text)
    text = _SPEED_WITH_UNIT.sub(r"\1 \2", text)
    text = _MICROSECONDS.sub(r"\1 (µs)", text)
    text = _AT_95_PERCENT.sub("expanded uncertainty ", text)
    text = _AS_A_SUBSCRIPT.sub("uncertainty ", text)
    if found := _OF_A_SYMBOL.match(text):
        rest = text[found.end() :]
        symbol = found["symbol"]
        # "U(V)" is a voltage and "U(ref)" a speed, but "U(v) [m/s]" has its unit elsewhere.
        has_unit = is_unit(rest.lstrip(" /"))
        if (has_unit or not is_unit(symbol)) and not is_qualifier(symbol) and symbol.casefold() != "ref":
            statistic = "uncertainty" if found["uncertainty"] else "sd"
            part = f"type {found['part']}" if found["part"] else ""
            return f"{part} {statistic} {symbol} {rest}"
    return text


def read_name(heading: Heading, field: Field) -> Name:
    """Which words are the unit depends on the field: the "F" of "Temp F" is not that of "Output F"."""
    words = _plain(heading.words, heading)
    units = []
    foreign = ""
    doubtful = False
    for aside in heading.asides:
        aside_words = _plain(split_words(aside), heading)
        if is_bare_degree(aside, field):
            continue
        if unit := unit_for(field, aside):
            units.append(unit)
            doubtful = aside.casefold() == "ms"
        elif not field.unit and aside in field.hints:
            continue  # A slope's unit depends on the instrument: "Gain (m)".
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
        elif is_bare_degree(spelling, field):
            pass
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
    kept = without(words, terms.MEAN + terms.PLAIN_READING)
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
    return not without(split_words(_COVERAGE.sub(" ", text)), _QUALIFIERS + terms.MEAN + terms.PROCESSING)


def stands_for_a_unit(text: str) -> bool:
    """Whether `text` is what a row of units holds for a column that has none: "hh:mm:ss", "TS"."""
    return not without(split_words(without_forms(text)), terms.NO_UNITS)
