"""WAsP's .wtg files and the WindPower program's .pow files, as grids."""

import re
from collections import Counter
from xml.etree import ElementTree

from ..grid import Grid, Line
from ..limits import MAX_SHEETS, TableError, TooLarge, too_many_rows
from ..numerals import parse_number, readings
from ..report import shorten
from ..sources import Grids

_WTG_START = re.compile(r"<(?:\w+:)?WindTurbineGenerator[\s>]")
_WTG_NOTE = "The file was read as a WAsP turbine file (.wtg), which gives the power in W."
# A .pow file has a name, four settings, and the powers at 1, 2, … 30 m/s.
_POW_SETTINGS = 4
_POW_POWERS = 30


def is_wtg(text: str) -> bool:
    """Whether the text is a WAsP turbine file."""
    return text.lstrip().startswith("<") and bool(_WTG_START.search(text))


def split_wtg(text: str, max_rows: int) -> Grids:
    """A grid for each performance table. Where there are several, each is named after its air density."""
    # Entities could blow a small file up, and no turbine file declares any.
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise TableError("The .wtg file declares a document type, which is not read. Export it again.")
    try:
        root = ElementTree.fromstring(text.strip())
    except (ElementTree.ParseError, ValueError) as error:
        raise TableError(f"The .wtg file is not well-formed XML ({error}). Export it again.") from None
    tables = root.findall(".//{*}PerformanceTable")
    if not tables:
        raise TableError("The .wtg file has no PerformanceTable. Export it again with its power curve.")
    if len(tables) > MAX_SHEETS:
        raise TooLarge(f"The .wtg file has more than {MAX_SHEETS} tables. Export only the one to use.")
    if len(tables) == 1:
        return {None: _wtg_grid(tables[0], max_rows)}
    grids: Grids = {}
    seen: Counter[str] = Counter()
    for table in tables:
        density = shorten(table.get("AirDensity", ""), 20)
        name = f"{density} kg/m³" if density else "No density"
        seen[name] += 1
        grids[name if seen[name] == 1 else f"{name}, table {seen[name]}"] = _wtg_grid(table, max_rows)
    return grids


def _wtg_grid(table: ElementTree.Element, max_rows: int) -> Grid | TableError:
    points = table.findall(".//{*}DataPoint")
    if len(points) > max_rows:
        return too_many_rows(max_rows)
    lines = []
    if density := table.get("AirDensity"):
        lines.append(Line(0, (f"Air density: {density} kg/m³",), comment=True))
    lines.append(Line(0, ("Wind speed (m/s)", "Power (W)"), after_gap=True))
    strategy = table.find("{*}StartStopStrategy")
    cut_out = None if strategy is None else _number(strategy.get("HighSpeedCutOut", ""))
    notes = [_WTG_NOTE]
    for number, point in enumerate(points, start=1):
        cells = (point.get("WindSpeed", "").strip() or "?", point.get("PowerOutput", "").strip() or "?")
        if cut_out and (_number(cells[0]) or 0) > cut_out:
            notes.append(f"The points above the cut-out speed of {cut_out:g} m/s were left out.")
        else:
            lines.append(Line(number, cells))
    return Grid(lines, decimal=".", counted_in="Point", notes=tuple(dict.fromkeys(notes)))


def split_pow(text: str) -> Grid | None:
    """The curve up to its cut-out speed, or None if the text is no .pow file."""
    wanted = 1 + _POW_SETTINGS + _POW_POWERS
    texts = [line.strip().strip('"').strip() for line in text.strip().split("\n", wanted)[:wanted]]
    numbers = [_number(line) for line in texts]
    if len(texts) < wanted or numbers[0] is not None or None in numbers[1:]:
        return None
    cut_out = numbers[3] or 0
    cut_in = numbers[4] or 0
    # Two columns of whole numbers, "3,11", also look like one number to a line.
    if not 0 <= cut_in < cut_out / 2 or (numbers[5] or 0) > (numbers[14] or 0):
        return None
    lines = [
        Line(1, (texts[0] or "?",), comment=True),
        Line(1, ("Wind speed (m/s)", "Power (kW)"), after_gap=True),
    ]
    for speed, power in enumerate(numbers[1 + _POW_SETTINGS :], start=1):
        if speed <= cut_out and power is not None:
            lines.append(Line(1 + _POW_SETTINGS + speed, (float(speed), power)))
    note = (
        "The file was read as a curve of the WindPower program (.pow): "
        f"the power in kW at each whole m/s, up to the cut-out speed of {cut_out:g} m/s."
    )
    return Grid(lines, notes=(note,))


def _number(text: str) -> float | None:
    return parse_number(text) if readings(text) else None
