"""The certificate as an IEA Wind Task 43 Digital Calibration Certificate."""

import json
from typing import Any

from . import wording
from .content import Content
from .figures import Figures, Measured, plain
from .wording import lines, one_line

VERSION = "1.1.0-2022.06"
# The format has no place for air density.
AMBIENT = {
    "temperature": ("air_temperature", "deg_C"),
    "pressure": ("air_pressure", "hPa"),
    "humidity": ("humidity", "%"),
}


def refusal(content: Content) -> str | None:
    if content["tunnel"]["mounting_diameter_mm"] is None:
        return "The IEA Task 43 format requires the diameter of the mounting tube, which was not recorded."
    return None


def write(content: Content, figures: Figures) -> bytes:
    laboratory = content["laboratory"]
    customer = content["customer"]
    item = content["item"]
    diameter = content["tunnel"]["mounting_diameter_mm"]
    if diameter is None:
        raise ValueError(refusal(content))
    document = {
        "version": VERSION,
        "calibration_id": one_line(content["number"]),
        "revision": str(content["revision"]),
        "date_of_issue": content["issued_on"],
        "calibration_lab": _company(
            laboratory["name"], address=laboratory["address"], accreditation_id=laboratory["accreditation_id"]
        ),
        "customer": _company(
            customer["name"], address=customer["address"], reference=customer["order_reference"]
        ),
        "test_item": {
            "model": one_line(item["model"]),
            "serial_number": one_line(item["serial_number"]),
            "description": _description(content),
            "oem": _company(item["manufacturer"]),
        },
        "setup": {
            "date_of_calibration": content["calibrated_on"],
            "procedure": one_line(content["procedure"]["name"]),
            "wind_tunnel_id": one_line(content["tunnel"]["name"]),
            "mounting_diameter": _quantity(plain(diameter), "mm"),
            "notes": _notes(content),
        },
        "result": _result(content, figures),
    }
    return (json.dumps(document, ensure_ascii=False, allow_nan=False, indent=2) + "\n").encode()


def _company(name: str, **optional: str) -> dict[str, str]:
    return {"company_name": one_line(name)} | {key: lines(text) for key, text in optional.items() if text}


def _description(content: Content) -> str:
    text = "Cup anemometer"
    rotor = content["item"]["rotor"]
    if rotor and rotor["serial_number"]:
        text += f" with rotor {one_line(rotor['serial_number'])}"
    return f"{text} (SAMPLE, simulated data)" if content["sample"] else text


def _notes(content: Content) -> str:
    notes = [f"{statement.title}: {statement.text}" for statement in wording.all_statements(content)]
    notes += [f"Reference equipment: {wording.equipment_summary(each)}" for each in content["equipment"]]
    return "\n".join(notes)


def _quantity(value: str, unit: str) -> dict[str, Any]:
    return {"value": float(value), "unit": unit}


def _measured(measured: Measured, unit: str, coverage_factor: int) -> dict[str, Any]:
    quantity = _quantity(measured.value, unit)
    if measured.uncertainty is not None:
        quantity["uncertainty"] = {"value": float(measured.uncertainty), "coverage_factor": coverage_factor}
    return quantity


def _result(content: Content, figures: Figures) -> dict[str, Any]:
    output = wording.output_of(content)
    ambient = {}
    for condition in figures.ambient:
        if condition.key in AMBIENT:
            name, unit = AMBIENT[condition.key]
            span = {"min": condition.min, "avg": condition.mean, "max": condition.max}
            ambient[name] = {key: _quantity(value, unit) for key, value in span.items()}
    return {
        "ambient_conditions": ambient,
        "table": [
            {
                "index": str(row.position),
                "reference": _measured(row.reference, "m/s", 2),
                "test_item": _measured(row.output, output.unit, 2),
                "deviation": _measured(row.residual, "m/s", 2),
            }
            for row in figures.rows
        ],
        "linear_regression": {
            "slope": _measured(figures.slope, output.slope_unit, 1),
            "offset": _measured(figures.offset, "m/s", 1),
            "rsd": _quantity(figures.residual_sd, "m/s"),
            "corr_coeff": _quantity(figures.correlation, "-"),
        },
    }
