"""Building blocks of a DCC: its text elements, and quantities in the Digital SI (D-SI)."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from .figures import Measured
from .wording import NOT_RECORDED, lines, one_line

SPEED = r"\metre\second\tothe{-1}"
ONE = r"\one"
UNITS = {
    "m/s": SPEED,
    "Hz": r"\hertz",
    "V": r"\volt",
    "mA": r"\milli\ampere",
    "mm": r"\milli\metre",
    "°C": r"\degreecelsius",
    "hPa": r"\hecto\pascal",
    "%": r"\percent",
    "kg/m³": r"\kilogram\metre\tothe{-3}",
}


def slope_unit(output_unit: str) -> str:
    return ONE if output_unit == "m/s" else SPEED + UNITS[output_unit] + r"\tothe{-1}"


def covariance_unit(output_unit: str) -> str:
    if output_unit == "m/s":
        return SPEED
    return r"\metre\tothe{2}\second\tothe{-2}" + UNITS[output_unit] + r"\tothe{-1}"


def node(tag: str, *children: Element | None, **attributes: str) -> Element:
    """An element without its absent children. Tags are in the DCC namespace unless they have a prefix."""
    element = Element(tag if ":" in tag else f"dcc:{tag}", {k: v for k, v in attributes.items() if v})
    element.extend([child for child in children if child is not None])
    return element


def group(tag: str, children: Sequence[Element | None]) -> Element | None:
    """A list element, absent when empty: the schema allows no empty lists."""
    element = node(tag, *children)
    return element if len(element) else None


def leaf(tag: str, value: str | None) -> Element | None:
    """A one-line value, absent when empty: the schema allows no empty strings."""
    element = node(tag)
    element.text = one_line(value or "")
    return element if element.text else None


def text(tag: str, value: str) -> Element:
    content = node("content", lang="en")
    content.text = lines(value)
    return node(tag, content)


def optional_text(tag: str, value: str) -> Element | None:
    return text(tag, value) if value.strip() else None


def identification(issuer: str, name: str, value: str) -> Element | None:
    if not value.strip():
        return None
    return node("identification", leaf("issuer", issuer), leaf("value", value), text("name", name))


def contact(tag: str, name: str, address: str, email: str = "", country: str = "") -> Element:
    # Addresses are kept as free text, and splitting one into street and city would be a guess.
    location = node("location", leaf("countryCode", country), text("further", address or NOT_RECORDED))
    return node(tag, text("name", name), leaf("eMail", email), location)


def real(value: str, unit: str, uncertainty: Element | None = None) -> Element:
    stated = group("si:measurementUncertaintyUnivariate", [uncertainty])
    return node("si:real", leaf("si:value", value), leaf("si:unit", unit), stated)


def standard(measured: Measured, unit: str) -> Element:
    return real(measured.value, unit, node("si:standardMU", leaf("si:valueStandardMU", measured.uncertainty)))


def column(measured: Sequence[Measured], unit: str) -> Element:
    """A column of the table, with expanded uncertainties. D-SI marks a gap in a list with NaN."""
    uncertainty = None
    if any(each.uncertainty is not None for each in measured):
        expanded = node(
            "si:expandedMUXMLList",
            leaf("si:valueExpandedMUXMLList", " ".join(each.uncertainty or "NaN" for each in measured)),
            leaf("si:coverageFactorXMLList", "2"),
            leaf("si:coverageProbabilityXMLList", "0.95"),
        )
        uncertainty = node("si:measurementUncertaintyUnivariateXMLList", expanded)
    values = leaf("si:valueXMLList", " ".join(each.value for each in measured))
    return node("si:realListXMLList", values, leaf("si:unitXMLList", unit), uncertainty)


def quantity(name: str, value: Element | None, identifier: str, ref_type: str = "") -> Element:
    return node("quantity", text("name", name), value, id=identifier, refType=ref_type)
