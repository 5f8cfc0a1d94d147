"""Plotly figures as plain data. `charts.js` draws them and resolves `var(--token)` colours."""

from dataclasses import dataclass, field
from html import escape
from typing import Any


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    traces: list[dict[str, Any]]
    layout: dict[str, Any] = field(default_factory=dict)

    @property
    def figure(self) -> dict[str, Any]:
        layout = dict(self.layout)
        for axis, title in (("xaxis", self.x_title), ("yaxis", self.y_title)):
            layout[axis] = {"title": {"text": title}, **layout.get(axis, {})}
        return {"data": self.traces, "layout": layout}


def plain_label(text: str) -> str:
    """Plotly reads tags and entities in its labels."""
    return escape(text, quote=False).replace("\n", " ")
