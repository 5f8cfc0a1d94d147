"""The certificate as a PTB Digital Calibration Certificate (DCC), version 3.3.0."""

import re
from xml.etree.ElementTree import Element, indent, tostring

from . import dcc_elements as dsi
from . import wording
from .content import Content, Equipment, Rotor
from .dcc_elements import contact, group, identification, leaf, node, optional_text, quantity, text
from .figures import Condition, Figures, Measured, plain

NAMESPACES = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}
STATEMENT_TYPES = {"uncertainty": "basic_uncertainty", "recalibration": "basic_recalibration"}
CONDITION_TYPES = {"temperature": "basic_temperature", "humidity": "basic_humidityRelative"}


def refusal(content: Content) -> str | None:
    if not re.fullmatch("[A-Z]{2}", _country(content)):
        return "The DCC format requires the laboratory’s two-letter country code, which was not recorded."
    if not content["item"]["serial_number"].strip():
        return "The DCC format requires the anemometer’s serial number, which was not recorded."
    return None


def write(content: Content, figures: Figures) -> bytes:
    root = node(
        "digitalCalibrationCertificate",
        _administrative_data(content),
        node("measurementResults", _measurement(content, figures)),
        **NAMESPACES,
        schemaVersion="3.3.0",
    )
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'.encode()


def _country(content: Content) -> str:
    return content["laboratory"]["country"].strip().upper()


def _administrative_data(content: Content) -> Element:
    laboratory = content["laboratory"]
    customer = content["customer"]
    software = node("software", text("name", wording.SOFTWARE), leaf("release", content["software_version"]))
    return node(
        "administrativeData",
        node("dccSoftware", software),
        _core_data(content),
        node("items", _item(content)),
        node(
            "calibrationLaboratory",
            leaf("calibrationLaboratoryCode", laboratory["accreditation_id"]),
            contact(
                "contact", laboratory["name"], laboratory["address"], laboratory["email"], _country(content)
            ),
        ),
        node(
            "respPersons",
            _person(content["authorised_by"], "Authorised the certificate", main_signer=True),
            _person(content["performed_by"], "Performed the calibration", main_signer=False),
        ),
        contact("customer", customer["name"], customer["address"]),
        node("statements", *(_statement(content, each) for each in wording.all_statements(content))),
    )


def _core_data(content: Content) -> Element:
    identifications = [
        identification("calibrationLaboratory", "Certificate number", content["number"]),
        identification("calibrationLaboratory", "Revision", str(content["revision"])),
        identification("calibrationLaboratory", "Verification address", content["verify_url"]),
        identification("customer", "Order reference", content["customer"]["order_reference"]),
    ]
    return node(
        "coreData",
        leaf("countryCodeISO3166_1", _country(content)),
        leaf("usedLangCodeISO639_1", "en"),
        leaf("mandatoryLangCodeISO639_1", "en"),
        leaf("uniqueIdentifier", wording.designation(content["number"], content["revision"])),
        group("identifications", identifications),
        leaf("receiptDate", content["received_on"]),
        leaf("beginPerformanceDate", content["calibrated_on"]),
        leaf("endPerformanceDate", content["calibrated_on"]),
        leaf("performanceLocation", "other" if content["tunnel"]["location"].strip() else "laboratory"),
        leaf("issueDate", content["issued_on"]),
        *_replaced_report(content),
    )


def _replaced_report(content: Content) -> list[Element]:
    amendment = content["amendment"]
    if amendment is None:
        return []
    replaced = wording.designation(amendment["replaces_number"], amendment["replaces_revision"])
    # "substituted", since a revision is a whole certificate and not a supplement to the old one.
    change = leaf("typeOfChange", "substituted")
    elements = [node("reportAmendedSubstituted", change, leaf("replacedUniqueIdentifier", replaced))]
    if amendment["replaces_sha256"]:
        previous = node(
            "previousReport",
            text("referral", "PDF of the replaced certificate"),
            leaf("referralID", replaced),
            leaf("procedure", "SHA256"),
            leaf("value", amendment["replaces_sha256"]),
        )
        elements.append(previous)
    return elements


def _item(content: Content) -> Element:
    item = content["item"]
    description = [f"Output: {wording.signal(content)}"]
    if item["condition_on_receipt"]:
        description.append(f"Condition on receipt: {item['condition_on_receipt']}")
    rotor = item["rotor"]
    named_rotor = _rotor(rotor) if rotor and rotor["serial_number"].strip() else None
    if rotor and named_rotor is None and (geometry := wording.rotor_geometry(rotor)):
        description.append(f"Rotor: {geometry}")
    return node(
        "item",
        text("name", "Cup anemometer"),
        text("description", "\n".join(description)),
        group("manufacturer", [optional_text("name", item["manufacturer"])]),
        leaf("model", item["model"]),
        node("identifications", identification("manufacturer", "Serial number", item["serial_number"])),
        group("subItems", [named_rotor]),
    )


def _rotor(rotor: Rotor) -> Element:
    return node(
        "item",
        text("name", "Rotor"),
        optional_text("description", wording.rotor_geometry(rotor)),
        node("identifications", identification("other", "Serial number", rotor["serial_number"])),
    )


def _person(name: str, role: str, *, main_signer: bool) -> Element:
    person = node("person", text("name", name or wording.NOT_RECORDED))
    return node("respPerson", person, leaf("role", role), leaf("mainSigner", str(main_signer).lower()))


def _statement(content: Content, statement: wording.Statement) -> Element:
    months = content["customer"]["recalibration_months"]
    return node(
        "statement",
        text("name", statement.title),
        text("declaration", statement.text),
        leaf("period", f"P{months}M") if statement.key == "recalibration" else None,
        id=f"statement_{statement.key}",
        refType=STATEMENT_TYPES.get(statement.key, ""),
    )


def _measurement(content: Content, figures: Figures) -> Element:
    procedure = content["procedure"]
    method = node(
        "usedMethod", text("name", procedure["name"]), optional_text("description", procedure["statement"])
    )
    return node(
        "measurementResult",
        text("name", "Wind tunnel calibration"),
        node("usedMethods", method),
        node(
            "measuringEquipments",
            node("measuringEquipment", text("name", content["tunnel"]["name"]), id="wind_tunnel"),
            *map(_equipment, content["equipment"]),
        ),
        group("influenceConditions", [*map(_condition, figures.ambient), _mounting(content)]),
        node("results", _line(content, figures), _table(content, figures)),
    )


def _equipment(equipment: Equipment) -> Element:
    identifications = [
        identification("manufacturer", "Serial number", equipment["serial_number"]),
        identification("other", "Calibration certificate", equipment["certificate_number"]),
    ]
    return node(
        "measuringEquipment",
        text("name", equipment["name"]),
        text("description", wording.equipment_summary(equipment)),
        group("identifications", identifications),
        refType="basic_normalUsed",
    )


def _condition(condition: Condition) -> Element:
    span = {"min": condition.min, "mean": condition.mean, "max": condition.max}
    unit = dsi.UNITS[condition.unit]
    values = [
        quantity(f"{condition.name}, {name}", dsi.real(value, unit), f"{condition.key}_{name}")
        for name, value in span.items()
    ]
    ref_type = CONDITION_TYPES.get(condition.key, "")
    return node("influenceCondition", text("name", condition.name), node("data", *values), refType=ref_type)


def _mounting(content: Content) -> Element | None:
    diameter = content["tunnel"]["mounting_diameter_mm"]
    if diameter is None:
        return None
    value = quantity("Tube diameter", dsi.real(plain(diameter), dsi.UNITS["mm"]), "mounting_diameter")
    return node("influenceCondition", text("name", "Mounting"), node("data", value))


def _line(content: Content, figures: Figures) -> Element:
    output = wording.output_of(content)
    covariance = dsi.real(figures.covariance, dsi.covariance_unit(output.unit))
    data = node(
        "data",
        node("formula", leaf("latex", rf"V = A \cdot {output.symbol} + B")),
        quantity("Slope A", dsi.standard(figures.slope, dsi.slope_unit(output.unit)), "slope"),
        quantity("Offset B", dsi.standard(figures.offset, dsi.SPEED), "offset"),
        quantity("Covariance of A and B", covariance, "covariance"),
        quantity("Correlation coefficient r", dsi.real(figures.correlation, dsi.ONE), "correlation"),
        quantity("Residual standard deviation s", dsi.real(figures.residual_sd, dsi.SPEED), "residual_sd"),
    )
    return node("result", text("name", "Calibration line"), data)


def _table(content: Content, figures: Figures) -> Element:
    output = wording.output_of(content)
    rows = figures.rows
    reference = dsi.column([row.reference for row in rows], dsi.SPEED)
    indication = dsi.column([row.output for row in rows], dsi.UNITS[output.unit])
    fitted = dsi.column([Measured(row.fitted, None) for row in rows], dsi.SPEED)
    residual = dsi.column([row.residual for row in rows], dsi.SPEED)
    columns = node(
        "list",
        quantity("Point", leaf("charsXMLList", " ".join(str(row.position) for row in rows)), "position"),
        quantity("Direction", leaf("charsXMLList", " ".join(row.direction for row in rows)), "direction"),
        quantity("Reference speed V", reference, "reference_speed", "basic_referenceValue"),
        quantity(f"{output.name} {output.symbol}", indication, "output", "basic_measuredValue"),
        quantity("Fitted speed", fitted, "fitted_speed"),
        # Not basic_measurementError, which has the opposite sign.
        quantity("Residual: reference less fitted speed", residual, "residual"),
    )
    return node("result", text("name", "Measured points"), node("data", columns))
