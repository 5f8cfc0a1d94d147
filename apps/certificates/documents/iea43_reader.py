"""Reads another laboratory's IEA Wind Task 43 certificate into this laboratory's units."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from apps.anemometry.outputs import OUTPUTS, Output

from .errors import BadFile
from .json_input import Node, parse

__all__ = ["MAX_BYTES", "BadFile", "ExternalCalibration", "ExternalPoint", "read_iea43"]

MAX_BYTES = 2 * 1024 * 1024
FEWEST_POINTS = 3
MOST_POINTS = 200
FASTEST_MPS = 200
LINE_TOLERANCE_MPS = 0.05

# Each unit's factor to ours.
SPEEDS = {"m/s": 1.0, "cm/s": 0.01, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600}
OUTPUT_UNITS = {key: SPEEDS if each.unit == "m/s" else {each.unit: 1.0} for key, each in OUTPUTS.items()}
TEMPERATURES = {"deg_C": 1.0, "K": 1.0, "deg_F": 5 / 9}
FREEZING = {"K": 273.15, "deg_F": 32.0}
PRESSURES = {"hPa": 1.0, "mbar": 1.0}
RATIOS = {"-": 1.0, "1": 1.0}


@dataclass(frozen=True)
class ExternalPoint:
    """Uncertainties are expanded, k = 2."""

    reference_speed_mps: float
    reference_uncertainty_mps: float | None
    output: float
    output_uncertainty: float | None


@dataclass(frozen=True)
class ExternalCalibration:
    """The uncertainties of the slope and the offset are standard, k = 1."""

    calibration_id: str
    revision: str
    laboratory: str
    customer: str
    manufacturer: str
    model: str
    serial_number: str
    calibrated_on: date
    procedure: str
    tunnel: str
    output: str
    slope: float
    offset: float
    slope_uncertainty: float | None
    offset_uncertainty: float | None
    correlation: float
    residual_sd_mps: float
    temperature_c: float | None
    pressure_hpa: float | None
    humidity_percent: float | None
    points: list[ExternalPoint]


def read_iea43(data: bytes) -> ExternalCalibration:
    if len(data) > MAX_BYTES:
        raise BadFile(f"The file is larger than {MAX_BYTES // 1024**2} MB.")
    root = parse(data)
    _check_version(root)
    item = root["test_item"]
    setup = root["setup"]
    result = root["result"]
    line = result["linear_regression"]
    ambient = result["ambient_conditions"]
    rows = result["table"].items()
    if not FEWEST_POINTS <= len(rows) <= MOST_POINTS:
        raise result["table"].refuse(f"has {len(rows)} points; it needs {FEWEST_POINTS} to {MOST_POINTS}.")
    output = _output(rows[0]["test_item"]["unit"])
    slope_units = _slope_units(output)
    pressure = ambient["baro_pressure"] if ambient["air_pressure"].absent else ambient["air_pressure"]
    calibration = ExternalCalibration(
        calibration_id=root["calibration_id"].text(),
        revision=root["revision"].text(required=False),
        laboratory=root["calibration_lab"]["company_name"].text(),
        customer=root["customer"]["company_name"].text(required=False),
        manufacturer=item["oem"]["company_name"].text(),
        model=item["model"].text(),
        serial_number=item["serial_number"].text(),
        calibrated_on=setup["date_of_calibration"].day(),
        procedure=setup["procedure"].text(required=False),
        tunnel=setup["wind_tunnel_id"].text(required=False),
        output=output.key,
        slope=_value(line["slope"], slope_units, -1e6, 1e6),
        offset=_value(line["offset"], SPEEDS, -1e4, 1e4),
        slope_uncertainty=_uncertainty(line["slope"], slope_units, 1),
        offset_uncertainty=_uncertainty(line["offset"], SPEEDS, 1),
        correlation=_value(line["corr_coeff"], RATIOS, -1, 1),
        residual_sd_mps=_value(line["rsd"], SPEEDS, 0, FASTEST_MPS),
        temperature_c=_ambient(ambient["air_temperature"], TEMPERATURES, -90, 90),
        pressure_hpa=_ambient(pressure, PRESSURES, 100, 2000),
        humidity_percent=_ambient(ambient["humidity"], {"%": 1.0}, 0, 100),
        points=[_point(row, output) for row in rows],
    )
    _check_line(calibration, line, result["table"])
    return calibration


def _check_version(root: Node) -> None:
    version = root["version"]
    if version.absent:
        # Version 1.0 does not state its version, so it is known by its parts.
        if root["test_item"].absent and root["calibration_lab"].absent:
            raise version.refuse("is missing, so this is not an IEA Task 43 calibration certificate.")
        return
    if not re.match(r"1\.[01](?!\d)", version.text()):
        raise version.refuse(f"“{version.text()}” is not supported; versions 1.0 and 1.1 are.")


def _output(unit: Node) -> Output:
    kinds = {name: OUTPUTS[key] for key, units in OUTPUT_UNITS.items() for name in units}
    return kinds[_unit(unit, kinds)]


def _slope_units(output: Output) -> dict[str, float]:
    units = {
        f"(m/s)/({unit})" if "/" in unit else f"(m/s)/{unit}": 1 / factor
        for unit, factor in OUTPUT_UNITS[output.key].items()
    }
    return units | RATIOS if output.unit == "m/s" else units


def _unit(unit: Node, allowed: Mapping[str, object]) -> str:
    name = unit.text()
    if name not in allowed:
        raise unit.refuse(f"the unit “{name}” is not supported here. Use {' or '.join(allowed)}.")
    return name


def _value(quantity: Node, units: Mapping[str, float], low: float, high: float) -> float:
    if quantity.absent:
        raise quantity.refuse("is missing.")
    stated = quantity["value"].number()
    unit = _unit(quantity["unit"], units)
    value = (stated - FREEZING.get(unit, 0)) * units[unit]
    if not low <= value <= high:
        least, most = (limit / units[unit] + FREEZING.get(unit, 0) for limit in (low, high))
        raise quantity["value"].refuse(f"{stated:.10g} is outside the range {least:g} to {most:g}.")
    return value


def _uncertainty(quantity: Node, units: Mapping[str, float], coverage_factor: int) -> float | None:
    value = quantity["uncertainty"]["value"]
    factor = quantity["uncertainty"]["coverage_factor"]
    if value.absent:
        return None
    if not 0 <= value.number() <= 1e6:
        raise value.refuse(f"{value.number():g} is not a possible uncertainty.")
    if factor.absent:  # Guessing it could halve or double the uncertainty.
        return None
    if not 1 <= factor.number() <= 20:
        raise factor.refuse(f"{factor.number():g} is outside the range 1 to 20.")
    return value.number() * units[quantity["unit"].text()] * coverage_factor / factor.number()


def _point(row: Node, output: Output) -> ExternalPoint:
    units = OUTPUT_UNITS[output.key]
    lowest = 0 if output.unit == "Hz" else -output.largest
    return ExternalPoint(
        reference_speed_mps=_value(row["reference"], SPEEDS, 0, FASTEST_MPS),
        reference_uncertainty_mps=_uncertainty(row["reference"], SPEEDS, 2),
        output=_value(row["test_item"], units, lowest, output.largest),
        output_uncertainty=_uncertainty(row["test_item"], units, 2),
    )


def _ambient(condition: Node, units: Mapping[str, float], low: float, high: float) -> float | None:
    stated = {
        key: _value(condition[key], units, low, high)
        for key in ("min", "avg", "max")
        if not condition[key].absent
    }
    if "avg" in stated:
        return stated["avg"]
    return (stated["min"] + stated["max"]) / 2 if len(stated) == 2 else None


def _check_line(calibration: ExternalCalibration, line: Node, table: Node) -> None:
    """Refuse constants that miss their own table by far more than the file's stated scatter."""
    points = calibration.points
    if len({point.output for point in points}) == 1:
        raise table.refuse("every point has the same output, so no line follows from it.")
    if calibration.slope == 0:
        raise line["slope"]["value"].refuse("is zero.")
    fitted = [calibration.slope * point.output + calibration.offset for point in points]
    misses = [abs(point.reference_speed_mps - speed) for point, speed in zip(points, fitted, strict=True)]
    # A value rounded to match its uncertainty has moved by at most a twentieth of that.
    rounded = max(
        (point.reference_uncertainty_mps or 0) + abs(calibration.slope) * (point.output_uncertainty or 0)
        for point in points
    )
    allowed = LINE_TOLERANCE_MPS + 2 * calibration.residual_sd_mps + rounded / 20
    if math.hypot(*misses) / math.sqrt(len(misses)) > allowed:
        worst = misses.index(max(misses))
        raise line.refuse(
            f"the slope and offset contradict the file’s own table. They give {fitted[worst]:.3f} m/s at "
            f"{table.path}[{worst}], where the reference is {points[worst].reference_speed_mps:.3f} m/s. "
            "Ask the issuing laboratory for a corrected file."
        )
