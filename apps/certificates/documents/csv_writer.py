"""The certificate as CSV: a block of named facts, an empty line, and the table of points."""

import re

from . import wording
from .content import Content
from .figures import Figures

# A spreadsheet set to semicolons ignores our quotes, and starts a cell after each ";" and line break.
FORMULA_START = re.compile(r'(^|[;\n])(?=[\s"]*[=+\-@＝＋－＠])')


def write(content: Content, figures: Figures) -> bytes:
    rows = [
        ["field", "value", "unit"],
        *([name, _text(text), ""] for name, text in _facts(content)),
        *_numbers(content, figures),
        *([each.key, _text(each.text), ""] for each in wording.all_statements(content)),
        *(["equipment", _text(wording.equipment_summary(each)), ""] for each in content["equipment"]),
        [],
        *_table(content, figures),
    ]
    # Excel takes a file for UTF-8 only if it starts with the byte-order mark.
    return "".join(",".join(row) + "\r\n" for row in rows).encode("utf-8-sig")


def _text(text: str | None) -> str:
    if not text:
        return ""
    return '"' + FORMULA_START.sub(r"\1'", wording.lines(text)).replace('"', '""') + '"'


def _facts(content: Content) -> list[tuple[str, str | None]]:
    laboratory = content["laboratory"]
    customer = content["customer"]
    item = content["item"]
    return [
        ("certificate_number", content["number"]),
        ("revision", str(content["revision"])),
        ("laboratory", laboratory["name"]),
        ("laboratory_address", laboratory["address"]),
        ("accreditation_id", laboratory["accreditation_id"]),
        ("customer", customer["name"]),
        ("customer_address", customer["address"]),
        ("order_reference", customer["order_reference"]),
        ("manufacturer", item["manufacturer"]),
        ("model", item["model"]),
        ("serial_number", item["serial_number"]),
        ("rotor_serial_number", item["rotor"]["serial_number"] if item["rotor"] else None),
        ("condition_on_receipt", item["condition_on_receipt"]),
        ("output", item["output"]),
        ("received_on", content["received_on"]),
        ("calibrated_on", content["calibrated_on"]),
        ("issued_on", content["issued_on"]),
        ("procedure", content["procedure"]["name"]),
        ("performed_by", content["performed_by"]),
        ("authorised_by", content["authorised_by"]),
        ("verify_url", content["verify_url"]),
    ]


def _numbers(content: Content, figures: Figures) -> list[list[str]]:
    output = wording.output_of(content)
    rows = [
        ["slope", figures.slope.value, output.slope_unit],
        ["slope_uncertainty_k1", figures.slope.uncertainty or "", output.slope_unit],
        ["offset", figures.offset.value, "m/s"],
        ["offset_uncertainty_k1", figures.offset.uncertainty or "", "m/s"],
        ["covariance", figures.covariance, wording.covariance_unit(output)],
        ["correlation", figures.correlation, ""],
        ["residual_sd", figures.residual_sd, "m/s"],
    ]
    for condition in figures.ambient:
        span = {"min": condition.min, "mean": condition.mean, "max": condition.max}
        rows += [[f"{condition.key}_{name}", value, condition.unit] for name, value in span.items()]
    return rows


def _table(content: Content, figures: Figures) -> list[list[str]]:
    output = wording.output_of(content)
    header = [
        "position",
        "direction",
        "reference_speed_mps",
        "reference_uncertainty_mps",
        output.field,
        output.uncertainty_field,
        "fitted_speed_mps",
        "residual_mps",
        "residual_uncertainty_mps",
    ]
    return [header] + [
        [
            str(row.position),
            row.direction,
            row.reference.value,
            row.reference.uncertainty or "",
            row.output.value,
            row.output.uncertainty or "",
            row.fitted,
            row.residual.value,
            row.residual.uncertainty or "",
        ]
        for row in figures.rows
    ]
