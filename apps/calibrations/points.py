"""A point's public names and its rules, the same for the API, the grid and files."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError

from apps.anemometry.line import FEWEST_POINTS, all_equal
from apps.anemometry.outputs import OUTPUTS, Output
from apps.anemometry.readings import Reading
from apps.tabular import parse_number

from .models import MAX_POINTS, Point

MAX_SAMPLES = 10_000
MEAN_TOLERANCE = 0.0005
THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2},\d{3}")
AIR = ("temperature_c", "pressure_hpa", "humidity_percent")
REFERENCES = ("reference_speed_mps", "dynamic_pressure_pa")
SAMPLED = ("output", *REFERENCES, *AIR)
# A point that was read from the API can be sent back as it is.
REPLY_ONLY = ("id", "run", "excluded", "exclusion_reason")

Errors = dict[str, str]


@dataclass(frozen=True)
class Quantity:
    name: str
    column: str
    label: str
    lowest: float
    highest: float


@cache
def quantities(output: Output) -> dict[str, Quantity]:
    """By public name, in the order of the grid."""
    symbol = output.symbol
    unit = output.unit
    rows = (
        ("reference_speed_mps", "", "Reference speed (m/s)", 0, 150),
        ("dynamic_pressure_pa", "", "Dynamic pressure (Pa)", 0, 15_000),
        (output.field, "output", output.label, 0, output.largest),
        ("reference_uncertainty_mps", "", "U(V) (m/s)", 1e-6, 10),
        (output.uncertainty_field, "output_uncertainty", f"U({symbol}) ({unit})", 0, output.largest),
        ("temperature_c", "", "Temperature (°C)", -60, 80),
        ("pressure_hpa", "", "Air pressure (hPa)", 400, 1500),
        ("humidity_percent", "", "Humidity (%)", 0, 100),
        ("reference_speed_sd_mps", "", "SD of V (m/s)", 0, 50),
        ("dynamic_pressure_sd_pa", "", "SD of Δp (Pa)", 0, 5000),
        (output.sd_field, "output_sd", f"SD of {symbol} ({unit})", 0, output.largest),
        ("sample_count", "", "Samples", 1, 1e9),
        ("duration_s", "", "Duration (s)", 0, 86_400),
    )
    return {name: Quantity(name, column or name, *rest) for name, column, *rest in rows}  # type: ignore[arg-type]


def public_names(values: Mapping[str, Any], output: Output) -> dict[str, Any]:
    names = {quantity.column: name for name, quantity in quantities(output).items()}
    return {names.get(column, column): value for column, value in values.items()}


def values_of(point: Point, output: Output) -> dict[str, Any]:
    return {name: getattr(point, quantity.column) for name, quantity in quantities(output).items()}


def reading_of(point: Point, output: Output) -> Reading:
    values = {quantity.column: getattr(point, quantity.column) for quantity in quantities(output).values()}
    return Reading(position=point.position, samples=point.samples, excluded=point.excluded, **values)


class PointErrors(ValidationError):
    """Keeps each error's place, for the grid to mark."""

    def __init__(self, cells: list[tuple[int, str, str]]) -> None:
        self.cells = cells
        texts = [f"Point {number}{name and f', {name}'}: {cause}" for number, name, cause in cells[:50]]
        super().__init__({"points": texts})


def _number(value: Any, lowest: float, highest: float) -> float:
    if isinstance(value, str):
        if THOUSANDS_OR_DECIMALS.fullmatch(value.strip()):
            raise ValueError(f'"{value}" can be read in two ways. Send a JSON number.')
        value = parse_number(value[:100])
    if type(value) not in (int, float):
        raise ValueError("Give a number.")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError("Give a finite number.")
    if not lowest <= value <= highest:
        if value < 0 <= lowest:
            raise ValueError("It cannot be negative.")
        raise ValueError(f"It must be from {lowest:g} to {highest:g}. Check the value and its unit.")
    return float(value)


def _whole(value: Any, highest: float) -> int:
    number = _number(value, 1, highest)
    if not number.is_integer():
        raise ValueError("Give a whole number.")
    return int(number)


def read_point(data: Mapping[str, Any], output: Output) -> tuple[Point, Errors]:
    """An unsaved point, and what is wrong with it by public name."""
    known = quantities(output)
    point = Point()
    errors = {}
    for name, value in data.items():
        if value is None or value == "" or name in ("samples", *REPLY_ONLY):
            continue
        try:
            if name == "position":
                point.position = _whole(value, MAX_POINTS)
            elif name == "sample_count":
                point.sample_count = _whole(value, known[name].highest)
            elif name in known:
                setattr(point, known[name].column, _number(value, known[name].lowest, known[name].highest))
            elif any(name in other.fields for other in OUTPUTS.values()):
                raise ValueError(f"This anemometer's output is {output.field}.")
            else:
                raise ValueError("There is no such field.")
        except ValueError as error:
            errors[_printable(name)] = _printable(str(error), 200)
    if data.get("excluded"):
        errors["excluded"] = "Send the point, then exclude it with a reason."
    if data.get("samples") is not None:
        errors |= _read_samples(point, data["samples"], known)
    return point, errors or _incomplete(point, output)


def _printable(text: str, limit: int = 60) -> str:
    return text[:limit].encode(errors="replace").decode()


def _is_rounded(given: float, mean: float) -> bool:
    decimals = len(f"{given:.9f}".rstrip("0").partition(".")[2])
    return math.isclose(given, mean, rel_tol=MEAN_TOLERANCE, abs_tol=0.5 * 10 ** -max(decimals, 1))


def _read_samples(point: Point, samples: Any, known: dict[str, Quantity]) -> Errors:
    names = [name for name, quantity in known.items() if quantity.column in SAMPLED]
    if not isinstance(samples, dict) or not set(samples) <= set(names):
        return {"samples": f"Give lists of raw values under any of these names: {', '.join(names)}."}
    for name, series in samples.items():
        quantity = known[name]
        if not isinstance(series, list) or not 2 <= len(series) <= MAX_SAMPLES:
            return {"samples": f"Give {name} a list of 2 to {MAX_SAMPLES:,} values."}
        values = []
        for index, value in enumerate(series, 1):
            try:
                values.append(_number(value, quantity.lowest, quantity.highest))
            except ValueError as error:
                return {"samples": _printable(f"Sample {index} of {name}: {error}", 250)}
        mean = math.fsum(values) / len(values)
        given = getattr(point, quantity.column)
        if given is not None and not _is_rounded(given, mean):
            return {name: f"Its samples have the mean {mean:.6g}. Send either alone, or make them agree."}
        setattr(point, quantity.column, mean)
        point.samples[quantity.column] = values
        if name in REFERENCES:
            point.sample_count = point.sample_count or len(values)
    return {}


def _incomplete(point: Point, output: Output) -> Errors:
    errors = {}
    if point.output is None:
        errors[output.field] = "It is missing."
    if point.dynamic_pressure_pa is None:
        if point.reference_speed_mps is None:
            errors["reference_speed_mps"] = "Give a reference speed or a dynamic pressure."
        if point.dynamic_pressure_sd_pa is not None:
            errors["dynamic_pressure_sd_pa"] = "It goes with a dynamic pressure, which this point lacks."
    elif point.reference_speed_mps is not None:
        errors["dynamic_pressure_pa"] = "Give a reference speed or a dynamic pressure, not both."
    else:
        errors |= {name: "A dynamic pressure needs it." for name in AIR if getattr(point, name) is None}
        if point.reference_speed_sd_mps is not None:
            errors["reference_speed_sd_mps"] = "With a dynamic pressure, give that pressure's deviation."
    return errors


def clean_point(data: Mapping[str, Any], output: Output) -> Point:
    point, errors = read_point(data, output)
    if errors:
        raise ValidationError(dict(list(errors.items())[:50]))
    return point


def clean_points(rows: Sequence[Any], output: Output, numbers: Sequence[int] = ()) -> list[Point]:
    """Points numbered from 1. An error calls a row by its entry in `numbers`, where those are given."""
    if len(rows) > MAX_POINTS:
        raise ValidationError({"points": f"A run has at most {MAX_POINTS} points; this has {len(rows)}."})
    points = []
    cells = []
    for position, row in enumerate(rows, 1):
        point, errors = (
            read_point(row, output) if isinstance(row, dict) else (Point(), {"": "Give an object."})
        )
        if point.position not in (None, position):
            errors["position"] = f"It is at place {position} of the list."
        point.position = position
        points.append(point)
        cells += [(numbers[position - 1] if numbers else position, *error) for error in errors.items()]
    if cells:
        raise PointErrors(cells)
    return points


def check_fittable(points: Sequence[Point], output: Output, field: str = "points") -> None:
    used = [point for point in points if not point.excluded]
    if len(used) < FEWEST_POINTS:
        raise ValidationError({field: f"A run needs at least {FEWEST_POINTS} points; this has {len(used)}."})
    for name in (output.field, *REFERENCES):
        values = [getattr(point, quantities(output)[name].column) for point in used]
        if None not in values and all_equal(values):
            raise ValidationError({field: f"Every point has the same {name}, so no line can be fitted."})
