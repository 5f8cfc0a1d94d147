"""What the lines above the numbers say: headings, units and a sample rate."""

import re

from ..numerals import readings
from .headings import describe, seconds_in, words
from .model import RATE_TOLERANCE, Rate
from .text_cells import BLANKS, COMMENT_MARKS, is_numeric, split
from .text_layout import Layout, is_labview

_NUMBER = r"(?P<number>(?:[1-9]\d{0,2}(?:[ ,.']\d{3})+(?!\d)|\d+)(?:MARK\d+)?(?:e[-+]?\d+)?)"
_SETTING = (
    r"""(?<![a-z])(?:NAME)[ _]*(?:[(\[]?(?P<before>UNIT)[)\]]?)?[\s:=,;|"]+"""
    + _NUMBER
    + r"""[\s,;"]*(?P<after>(?:UNIT)(?![a-z]))?"""
)
_RATE_NAMES = r"sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|scan[ _]?rate|abtastrate|fs|^\W*rate"
_RATE_UNITS = r"[kmg]?(?:hz|sa?/s|sps|samples/s)"
_STEP_NAMES = r"sampl(?:e|ing)[ _]?(?:interval|period)|delta[ _]?[xt]|x?increment|dt"
_STEP_UNITS = r"[mnuµμ]?s(?:ec)?"
_PREFIXES = {"k": 1e3, "m": 1e6, "g": 1e9}
_UNIT = re.compile(r"[(\[].*[)\]]|[mk]?v|volts?|sequence|samples?|counts?|-", re.IGNORECASE)


def headings(layout: Layout) -> list[tuple[str, str, str]]:
    """The name, role and unit of each column of numbers."""
    names: list[str] = []
    units: list[str] = []
    candidates = _candidates(layout)[-3:]
    # Remarks may stand between the headings and the numbers.
    while len(candidates) > 1 and not _is_telling(candidates[-1]) and any(map(_is_telling, candidates)):
        if len(layout.indexes) == 1 or not layout.above[-1].lstrip().startswith(COMMENT_MARKS):
            break
        candidates.pop()
    for cells in reversed(candidates):
        if not units and _are_units([cell for n, cell in enumerate(cells) if n in layout.indexes and cell]):
            units = cells
        elif len(cells) > layout.indexes[-1] and (len(cells) > 1 or not _rate_in(cells[0], layout)):
            names = cells
            break
    described = []
    for index in layout.indexes:
        name = names[index] if index < len(names) else ""
        unit = units[index] if index < len(units) else ""
        if len(layout.indexes) == 1 and len(name.split()) > 4:
            # A sentence is a title, though it may give the unit.
            said = re.search(r"\bin (\w+)|[(\[](\w+)[)\]]", name)
            stated = (said[1] or said[2]) if said else ""
            name = ""
            unit = unit or (stated if seconds_in(stated) else "")
        role, unit = describe(name, unit or layout.suffix(index))
        if not unit and (role == "time" or (not role and index == layout.indexes[0])):
            unit = _stated_time_unit(layout)
        described.append((name or f"column {index + 1}", role, unit))
    return described


def stated_rate(layout: Layout) -> Rate | None:
    """The first sample rate or interval that the lines above the numbers state, as a rate; or None."""
    for number, line in enumerate(layout.above):
        source = f"line {number + 1}"
        cells = split(line, layout.separator)
        # Rigol puts the names of its settings in one line and their values in the next.
        if "Increment" in cells[1:] and number + 1 < len(layout.above):
            below = split(layout.above[number + 1], layout.separator)[cells.index("Increment") :]
            line = f"Increment {below[0]}" if below else ""
        if found := _rate_in(line, layout):
            hz, tolerance = found
            # LabVIEW writes one second where nobody has set the increment.
            if not (hz == 1 and is_labview(layout.above)):
                return Rate(hz, source, tolerance)
    return None


def _candidates(layout: Layout) -> list[list[str]]:
    found = []
    for line in layout.above:
        text = re.sub(r"^\s*(#+|%+|//|!)(?![,;\t]) ?", "", line)
        if not re.search(r"\w", text):
            continue
        cells = split(text, layout.separator)
        if layout.separator == BLANKS and len(cells) != len(layout.rows[0]):
            cells = _spaced(text.strip(), len(layout.rows[0]))
        elif len(cells) == 1 and len(layout.indexes) > 1:
            # numpy.savetxt writes the heading as it was typed, whatever separates the numbers.
            cells = _spaced(text.strip(), len(layout.rows[0]))
        is_setting = len(cells) > 1 and is_numeric(cells[1]) and not re.fullmatch(r"\d", cells[1])
        if not is_setting:
            found.append(cells)
    return found


def _spaced(text: str, count: int) -> list[str]:
    """Headings between blanks may have blanks of their own, as in "Time (ms)"."""
    for gap in (r"\s*[,;\t]\s*", r"\s{2,}", r"(?<=[)\]])\s+", r"\s+(?![(\[/\s]|in\b)(?<!/ )(?<!\bin )"):
        if len(cells := re.split(gap, text)) == count:
            return cells
    return []


def _is_telling(cells: list[str]) -> bool:
    return len(cells) > 1 and any(describe(cell)[0] == "time" for cell in cells)


def _are_units(cells: list[str]) -> bool:
    return bool(cells) and all(seconds_in(cell) or _UNIT.fullmatch(cell) for cell in cells)


def _stated_time_unit(layout: Layout) -> str:
    for line in layout.above:
        said = re.search(r"(?:\btime(?:stamp)?s?|horizontal|\bx unit)(?: units?)?(?: in)? (\w+)", words(line))
        if said and seconds_in(said[1]) and said[1] != "min":
            return said[1]
    return ""


def _rate_in(line: str, layout: Layout) -> tuple[float, float] | None:
    """A rate in Hz and its relative tolerance."""
    mark = r"\." if layout.separator == "," and layout.decimal != "," else "[.,]"
    for names, units in ((_RATE_NAMES, _RATE_UNITS), (_STEP_NAMES, _STEP_UNITS)):
        pattern = _SETTING.replace("NAME", names).replace("UNIT", units).replace("MARK", mark)
        if not (match := re.search(pattern, line[:300], re.IGNORECASE)):
            continue
        options = readings(match["number"])
        unit = (match["after"] or match["before"] or "").lower()
        if not options or not min(options.values()):
            continue
        if names == _STEP_NAMES:
            step = min(options.values())
            # LabVIEW rounds the increment to six decimals.
            coarse = is_labview(layout.above) and "e" not in match["number"].lower()
            tolerance = max(RATE_TOLERANCE, 0.5e-6 / step if coarse else 0)
            return float(f"{1 / step / (seconds_in(unit) or 1):.12g}"), tolerance
        # "10,000" is read as the numbers below it are. If they are whole, the rate is asked for.
        hz = options.get(layout.decimal) if len(set(options.values())) > 1 else max(options.values())
        if hz:
            return hz * _PREFIXES.get(unit[:1], 1), RATE_TOLERANCE
    return None
