"""Plotly figures as plain data. `charts.js` draws them and resolves `var(--token)` colours."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from html import escape
from typing import Any

SERIES = tuple(f"var(--series-{number})" for number in (1, 2, 3, 4))
ALONE = {"showlegend": False}
FROM_ZERO = {"rangemode": "tozero"}
WEEK = timedelta(days=7)


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    traces: list[dict[str, Any]]
    layout: dict[str, Any] = field(default_factory=dict)
    wide: bool = False

    @property
    def figure(self) -> dict[str, Any]:
        layout = dict(self.layout)
        for axis, title in (("xaxis", self.x_title), ("yaxis", self.y_title)):
            layout[axis] = {"title": {"text": title, "standoff": 10}, **layout.get(axis, {})}
        return {"data": self.traces, "layout": layout}


def day_axis(days: Iterable[Any]) -> dict[str, Any]:
    """At least a fortnight wide: around a single day, Plotly would count milliseconds."""
    known = [date.fromisoformat(str(day)[:10]) for day in days if day]
    ends = [min(known) - WEEK, max(known) + WEEK] if known else []
    return {"xaxis": {"type": "date", "autorangeoptions": {"include": list(map(str, ends))}}}


def plain_label(text: str) -> str:
    """Plotly reads tags and entities in its labels."""
    return escape(text, quote=False).replace("\n", " ")


def line(
    name: str, x: Iterable[Any], y: Iterable[Any], colour: str = SERIES[0], dash: str = "solid", **more: Any
) -> dict[str, Any]:
    style = {"color": colour, "width": 1.5, "dash": dash}
    return {"name": name, "mode": "lines", "x": list(x), "y": list(y), "line": style, **more}


def markers(
    name: str,
    x: Iterable[Any],
    y: Iterable[Any],
    colour: str = SERIES[0],
    symbol: str = "circle",
    **more: Any,
) -> dict[str, Any]:
    style = {"color": colour, "size": 8, "symbol": symbol}
    return {"name": name, "mode": "markers", "x": list(x), "y": list(y), "marker": style, **more}
