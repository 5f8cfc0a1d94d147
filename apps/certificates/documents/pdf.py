"""Lays a certificate's content out for the template. Text reaches typst as data, never as markup."""

import io
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import segno

from . import plots, wording
from .content import Content
from .figures import Figures
from .formats import FORMATS, file_name
from .typesetter import typeset
from .wording import NOT_RECORDED, lines, one_line

LONGEST_IN_FOOTER = 90


@dataclass(frozen=True)
class Assets:
    logo: bytes | None = None  # PNG or JPEG, as is the photo.
    photo: bytes | None = None
    fonts: Path | None = None


def render(
    content: Content, figures: Figures, assets: Assets, twins: Mapping[str, bytes], *, draft: bool
) -> bytes:
    """The unsigned PDF, with the twins attached."""
    images = {"logo": assets.logo, "photo": assets.photo}
    if content["verify_url"] and not draft:
        images["qr"] = _qr_code(content["verify_url"])
    present = {name: image for name, image in images.items() if image}
    attachments = [
        {
            "source": key,
            "name": file_name(content["number"], content["revision"], key),
            **asdict(FORMATS[key]),
        }
        for key in twins
    ]
    data = {
        **_cover(content, draft=draft),
        **_results(content, figures),
        **_closing(content),
        "draft": draft,
        "images": list(present),
        "attachments": attachments,
    }
    return typeset({**_template(), **present, **twins}, data, assets.fonts)


@cache
def _template() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in Path(__file__).with_name("template").glob("*.typ")}


def _qr_code(url: str) -> bytes:
    svg = io.BytesIO()
    segno.make_qr(url, error="m").save(svg, kind="svg", border=0, scale=10)
    return svg.getvalue()


def _pairs(statements: list[wording.Statement]) -> list[tuple[str, str]]:
    return [(statement.title, statement.text) for statement in statements]


def _cover(content: Content, *, draft: bool) -> dict[str, Any]:
    laboratory = content["laboratory"]
    customer = content["customer"]
    name = one_line(laboratory["name"])
    address = [line.rstrip(",") for line in lines(laboratory["address"]).splitlines() if line]
    accreditation = one_line(laboratory["accreditation_id"])
    contact = [one_line(laboratory["email"]), accreditation and f"Accreditation {accreditation}"]
    return {
        "number": one_line(content["number"]),
        "revision": content["revision"],
        "designation": wording.designation(content["number"], content["revision"]),
        "sample": content["sample"],
        "laboratory": name,
        "footer_name": name if len(name) <= LONGEST_IN_FOOTER else f"{name[:LONGEST_IN_FOOTER]}…",
        "letterhead": lines(f"{', '.join(address)}\n{' · '.join(filter(None, contact))}"),
        "notices": _pairs(wording.notices(content)),
        "item": _item(content),
        "customer": [
            ("Name", one_line(customer["name"])),
            ("Address", lines(customer["address"]) or NOT_RECORDED),
            ("Order", one_line(customer["order_reference"]) or NOT_RECORDED),
        ],
        "calibration": [
            ("Procedure", one_line(content["procedure"]["name"])),
            ("Received", content["received_on"] or NOT_RECORDED),
            ("Calibrated", content["calibrated_on"]),
            ("Issued", "Not issued" if draft else content["issued_on"]),
        ],
        "performed_by": one_line(content["performed_by"]) or NOT_RECORDED,
        "authorised_by": "Not yet authorised"
        if draft
        else one_line(content["authorised_by"]) or NOT_RECORDED,
        "verify_url": content["verify_url"],
        "wording": lines(laboratory["wording"]),
    }


def _item(content: Content) -> list[tuple[str, str]]:
    item = content["item"]
    rotor = content["item"]["rotor"]
    facts = [
        ("Manufacturer", one_line(item["manufacturer"])),
        ("Model", one_line(item["model"])),
        ("Serial number", one_line(item["serial_number"])),
    ]
    if rotor:
        facts.append(("Rotor", lines(f"{rotor['serial_number']}\n{wording.rotor_geometry(rotor)}")))
    facts += [
        ("Output", wording.signal(content)),
        ("Condition on receipt", lines(item["condition_on_receipt"])),
    ]
    return [(name, text or NOT_RECORDED) for name, text in facts]


def _results(content: Content, figures: Figures) -> dict[str, Any]:
    output = wording.output_of(content)
    speeds = sorted((row.reference.value for row in figures.rows), key=float)
    return {
        "figures": asdict(figures),
        "output": {
            "name": output.name,
            "symbol": output.symbol,
            "unit": output.unit,
            "slope_unit": output.slope_unit,
            "covariance_unit": wording.covariance_unit(output),
        },
        "speed_range": (speeds[0], speeds[-1]),
        "table_note": wording.missing_output_uncertainty(content),
        "line_plot": plots.line_plot(content),
        "residual_plot": plots.residual_plot(content),
    }


def _closing(content: Content) -> dict[str, Any]:
    return {
        "method": [
            ("Procedure", one_line(content["procedure"]["name"])),
            *_pairs(wording.method_notes(content)),
        ],
        "setup": _pairs(wording.setup(content)),
        "traceability": wording.traceability(content).text,
        "equipment": [
            [
                one_line(text or "") or "–"
                for text in (
                    each["name"],
                    each["serial_number"],
                    each["certificate_number"],
                    each["calibrated_by"],
                    each["calibrated_on"],
                    each["due_on"],
                )
            ]
            for each in content["equipment"]
        ],
        "statements": _pairs(wording.closing_statements(content)),
        "ambient_note": wording.missing_ambient(content),
    }
