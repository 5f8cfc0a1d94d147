"""A result's uncertainty, source by source and point by point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from apps.anemometry.budget import OUTPUT_QUANTITIES
from apps.web.panels import Panel
from apps.web.tables import Column, Table
from apps.web.values import Figure, figure

from ..models import Calibration

# More would not fit on a page.
MOST_COLUMNS = 10

StoredPoint = dict[str, Any]


@dataclass(frozen=True)
class Row:
    """One figure for each point."""

    name: str
    values: Sequence[float | None]
    decimals: int = 4

    def at(self, index: int) -> Figure | None:
        return figure(self.values[index], self.decimals)


@dataclass(frozen=True)
class Budget:
    """`sources` are standard uncertainties in m/s. `totals` follow their root sum of squares."""

    title: str
    note: str
    speeds_mps: list[float]
    sources: list[Row]
    totals: list[Row]

    def near_10_mps(self) -> tuple[float, list[tuple[str, float]]]:
        speed = min(self.speeds_mps, key=lambda each: abs(each - 10))
        index = self.speeds_mps.index(speed)
        return speed, [(row.name, row.values[index] or 0.0) for row in self.sources]

    def panel(self) -> Panel:
        columns = [Column("Source", "name")]
        combined = []
        stride = math.ceil(len(self.speeds_mps) / MOST_COLUMNS)
        for index, speed in enumerate(self.speeds_mps):
            if index % stride == 0 or index == len(self.speeds_mps) - 1:
                columns.append(Column(f"{speed:.1f} m/s", partial(Row.at, index=index), number=True))
            combined.append(math.hypot(*(row.values[index] or 0 for row in self.sources)))
        rows = [*self.sources, Row("Combined, k = 1", combined), *self.totals]
        shown = f" The table shows {len(columns) - 1} of the {len(combined)} points." if stride > 1 else ""
        return Panel(self.title, Table(columns, rows), note=self.note + shown)


def _by_speed(calibration: Calibration) -> list[StoredPoint]:
    return sorted(calibration.points, key=lambda point: point["reference_speed_mps"])


def _terms(calibration: Calibration) -> list[dict[str, Any]]:
    return list(calibration.setup.content["budget"]) if calibration.setup else []


def _row_if_known(name: str, points: list[StoredPoint], key: str, decimals: int = 4) -> list[Row]:
    values = [point.get(key) for point in points]
    return [Row(name, values, decimals)] if any(values) else []


def _widening(points: list[StoredPoint], key: str) -> list[Row]:
    factors = [point.get(key, 1) for point in points]
    return [Row("Factor for few samples", factors, 2)] if max(factors) > 1 else []


def of_speed(calibration: Calibration) -> Budget | None:
    points = [point for point in _by_speed(calibration) if point["budget_mps"]]
    if not points:
        return None
    sources = [
        Row(term["source"], [abs(point["budget_mps"][index]) for point in points])
        for index, term in enumerate(_terms(calibration))
        if term["quantity"] not in OUTPUT_QUANTITIES
    ]
    sources += _row_if_known("Scatter of the samples (type A)", points, "type_a_mps")
    totals = [
        *_row_if_known("Independent samples", points, "effective_sample_count", 0),
        *_widening(points, "widening"),
        Row("Stated, k = 2", [point["reference_uncertainty_mps"] for point in points]),
    ]
    note = (
        "Standard uncertainties of the reference speed, in m/s. The stated one is twice the combined one, "
        "times any factor for few samples, or the floor if that is more."
    )
    return Budget(
        "Budget by point", note, [point["reference_speed_mps"] for point in points], sources, totals
    )


def of_output(calibration: Calibration) -> Budget | None:
    points = [point for point in _by_speed(calibration) if point.get("output_basis") == "budget"]
    if not points:
        return None
    sources = [
        Row(term["source"], [point["output_budget_mps"][index] for point in points])
        for index, term in enumerate(_terms(calibration))
        if OUTPUT_QUANTITIES.get(term["quantity"]) == calibration.output_type
    ]
    sources += _row_if_known("Scatter of the output (type A)", points, "output_type_a_mps")
    stated = [abs(calibration.slope) * point["output_uncertainty"] for point in points]
    totals = [*_widening(points, "output_widening"), Row("Stated, k = 2", stated)]
    note = "Standard uncertainties of the output, times the slope, in m/s."
    speeds = [point["reference_speed_mps"] for point in points]
    return Budget("Budget of the output", note, speeds, sources, totals)
