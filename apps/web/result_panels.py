"""Parts of a page that shows a computed result."""

from collections.abc import Iterable
from typing import Any

from .charts import Chart
from .panels import Panel, chart_panel
from .tables import Column, Table
from .values import Figure, figure

UNFOLDED_ROWS = 36


def number_column(label: str, lookup: str, decimals: int, scale: float = 1) -> Column:
    source = Column(label, lookup)

    def value(row: Any) -> Figure | None:
        found = source.of(row)
        return figure(None if found is None else float(scale * found), decimals)

    return Column(label, value, number=True)


def headline(tiles: Iterable[tuple[str, str, str]], meaning: str, warnings: Iterable[str] = ()) -> Panel:
    """The main figures, what they say in a sentence or two, and the reasons to doubt them."""
    context = {"tiles": list(tiles), "meaning": meaning, "doubts": list(warnings)}
    return Panel(template="components/headline.html", context=context)


def folded(title: str, *charts: Chart, table: Table, summary: str, **more: Any) -> Panel:
    """Charts whose table shows only when asked for."""
    context = {"charts": charts, "table": table, "summary": summary}
    return Panel(title, template="components/folded.html", context=context, **more)


def folded_if_long(title: str, *charts: Chart, table: Table, rows: str, **more: Any) -> Panel:
    if len(table.rows) > UNFOLDED_ROWS:
        return folded(title, *charts, table=table, summary=f"All {len(table.rows):,} {rows}", **more)
    return chart_panel(title, *charts, table=table, **more)
