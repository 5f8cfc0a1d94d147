"""The geometry of the two plots, as fractions of the plotting area. The template draws it."""

import math
from dataclasses import dataclass
from typing import Any

from apps.anemometry import rounding

from .content import Content


@dataclass(frozen=True)
class Axis:
    first: int  # The ends, in steps.
    last: int
    step: float

    def at(self, value: float) -> float:
        return (value / self.step - self.first) / (self.last - self.first)

    def ticks(self) -> list[dict[str, Any]]:
        decimals = max(0, -math.floor(math.log10(self.step) + 1e-9))
        values = [index * self.step for index in range(self.first, self.last + 1)]
        return [{"at": self.at(value), "label": rounding.fixed(value, decimals)} for value in values]


def axis(values: list[float], most_steps: int) -> Axis:
    """An axis with steps of 1, 2 or 5 that keeps every value off its ends."""
    low = min(values)
    high = max(values)
    margin = max((high - low) * 0.02, abs(high) * 1e-6) if high - low > 1e-9 else 0.01
    low = max(low - margin, 0) if low >= 0 else low - margin
    high = high + margin
    rough = (high - low) / most_steps
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= rough)
    return Axis(math.floor(low / step), math.ceil(high / step), step)


def line_plot(content: Content) -> dict[str, Any]:
    points = content["points"]
    line = content["line"]
    outputs = [point["output"] for point in points]
    ends = [(output, line["slope"] * output + line["offset"]) for output in (min(outputs), max(outputs))]
    x = axis(outputs, 8)
    y = axis([point["reference_speed_mps"] for point in points] + [speed for _, speed in ends], 7)
    return {
        "x": x.ticks(),
        "y": y.ticks(),
        "line": [(x.at(output), y.at(speed)) for output, speed in ends],
        "marks": [
            {
                "x": x.at(point["output"]),
                "y": y.at(point["reference_speed_mps"]),
                "bar": 0,  # Shorter than the marker at this scale.
                "direction": point["direction"],
            }
            for point in points
        ],
    }


def residual_plot(content: Content) -> dict[str, Any]:
    points = content["points"]
    reach = max(abs(point["residual_mps"]) + point["residual_uncertainty_mps"] for point in points)
    x = axis([point["reference_speed_mps"] for point in points], 8)
    y = axis([-reach, reach], 6)
    return {
        "x": x.ticks(),
        "y": y.ticks(),
        "line": [(0, y.at(0)), (1, y.at(0))],
        "marks": [
            {
                "x": x.at(point["reference_speed_mps"]),
                "y": y.at(point["residual_mps"]),
                "bar": y.at(point["residual_uncertainty_mps"]) - y.at(0),
                "direction": point["direction"],
            }
            for point in points
        ],
    }
