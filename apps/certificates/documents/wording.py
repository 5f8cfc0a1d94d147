"""What a certificate says in words, shared by the PDF and its twins."""

from dataclasses import dataclass

from apps.anemometry.outputs import OUTPUTS, Output

from .content import Content, Equipment, Rotor, version_of
from .figures import plain

SOFTWARE = "calibration-lab"
NOT_RECORDED = "Not recorded"
SAMPLE = "This is a sample made from simulated data. It documents no real calibration."


@dataclass(frozen=True)
class Statement:
    key: str
    title: str
    text: str


def one_line(text: str) -> str:
    return " ".join(text.split())


def lines(text: str) -> str:
    """The text with one kind of line break, and no more than one empty line in a row."""
    kept: list[str] = []
    for line in map(one_line, text.strip().splitlines()):
        if line or kept[-1:] != [""]:
            kept.append(line)
    return "\n".join(kept)


def designation(number: str, revision: int) -> str:
    return one_line(f"{number}, revision {revision}" if revision else number)


def output_of(content: Content) -> Output:
    return OUTPUTS[content["item"]["output"]]


def covariance_unit(output: Output) -> str:
    return "m/s" if output.unit == "m/s" else f"(m/s)²/{output.unit}"


def signal(content: Content) -> str:
    output = output_of(content)
    pulses = content["item"]["pulses_per_revolution"]
    text = f"{output.name} in {output.unit}"
    return f"{text}, {pulses} pulse{'' if pulses == 1 else 's'} per revolution" if pulses else text


def rotor_geometry(rotor: Rotor) -> str:
    count = rotor["cup_count"]
    diameter = rotor["cup_diameter_mm"]
    radius = rotor["cup_center_radius_mm"]
    parts = [f"{count} cups" if count else "", one_line(rotor["cup_shape"])]
    if diameter is not None:
        parts.append(f"cup diameter {plain(diameter)} mm")
    if radius is not None:
        parts.append(f"cup centre radius {plain(radius)} mm")
    return ", ".join(filter(None, parts))


def equipment_summary(equipment: Equipment) -> str:
    details = (
        ("serial number", equipment["serial_number"]),
        ("certificate", equipment["certificate_number"]),
        ("calibrated by", equipment["calibrated_by"]),
        ("calibrated on", equipment["calibrated_on"]),
        ("due on", equipment["due_on"]),
    )
    return one_line(", ".join([equipment["name"], *(f"{name} {text}" for name, text in details if text)]))


def notices(content: Content) -> list[Statement]:
    """What a reader must know before using the result. The PDF puts these on its first page."""
    procedure = content["procedure"]
    amendment = content["amendment"]
    found = [Statement("sample", "Sample", SAMPLE)] if content["sample"] else []
    if amendment:
        text = (
            f"This revision replaces certificate {one_line(amendment['replaces_number'])}, "
            f"revision {amendment['replaces_revision']}, which is no longer valid.\n"
            f"Change: {lines(amendment['change'])}\nReason: {lines(amendment['reason'])}"
        )
        found.append(Statement("amendment", "Amendment", text))
    if not procedure["is_measnet"]:
        found.append(Statement("not_measnet", "Scope", "This is not a MEASNET calibration."))
    if procedure["failed_checks"] or not procedure["conforms"]:
        text = "The calibration does not meet all requirements of its procedure."
        if procedure["failed_checks"]:
            text += f" Failed:\n{_listed(procedure['failed_checks'])}"
        found.append(Statement("nonconformity", "Nonconformity", text))
    if note := lines(procedure["deviation_note"]):
        found.append(Statement("deviation", "Deviation", note))
    return found


def _no_check_failed(content: Content) -> str:
    count = len(content["procedure"]["unchecked"])
    if not count:
        return "The run passed every check of the procedure."
    if version_of(content) == 1:  # A certificate keeps the words that it was approved with.
        return "The run passed every check of the procedure that could be made."
    missing = "One check of the procedure was" if count == 1 else f"{count} checks of the procedure were"
    return f"{missing} not made. The run passed the others."


def method_notes(content: Content) -> list[Statement]:
    """How the procedure was followed, beyond the notices."""
    procedure = content["procedure"]
    found = []
    if text := lines(procedure["statement"]):
        found.append(Statement("method", "Description", text))
    if procedure["conforms"] and not procedure["failed_checks"]:
        found.append(Statement("checks", "Checks", _no_check_failed(content)))
    if procedure["unchecked"]:
        text = (
            f"These checks were not made, as their input was not recorded:\n{_listed(procedure['unchecked'])}"
        )
        found.append(Statement("unchecked", "Not checked", text))
    if excluded := content["excluded_points"]:
        reasons = _listed([f"Point {point['position']}: {point['reason']}" for point in excluded])
        text = f"Measured, but left out of the table and the fit:\n{reasons}"
        found.append(Statement("excluded_points", "Excluded points", text))
    return found


def speed_source(content: Content) -> str:
    tunnel = content["tunnel"]
    if not tunnel["speeds_from_pitot"]:
        return "As recorded by the tunnel’s measuring system, with no further factor applied."
    return (
        f"From Pitot pressure and air density, with tunnel calibration factor "
        f"{plain(tunnel['calibration_factor'])}, blockage factor {plain(tunnel['blockage_factor'])} "
        f"and Pitot head coefficient {plain(tunnel['pitot_head_coefficient'])}."
    )


def setup(content: Content) -> list[Statement]:
    tunnel = content["tunnel"]
    ratio = tunnel["blockage_ratio"]
    diameter = tunnel["mounting_diameter_mm"]
    tube = "" if diameter is None else f"Tube diameter {plain(diameter)} mm"
    mounting = lines(f"{tube}\n{tunnel['mounting_notes']}")
    return [
        Statement("tunnel", "Wind tunnel", one_line(tunnel["name"])),
        Statement("place", "Place", lines(tunnel["location"]) or "At the laboratory"),
        Statement("test_section", "Test section", f"{plain(tunnel['test_section_area_m2'])} m²"),
        Statement("blockage_ratio", "Blockage ratio", NOT_RECORDED if ratio is None else plain(ratio, 5)),
        Statement("mounting", "Mounting", mounting or NOT_RECORDED),
        Statement("speed_source", "Reference speed", speed_source(content)),
    ]


def missing_output_uncertainty(content: Content) -> str:
    if all(point["output_uncertainty"] is not None for point in content["points"]):
        return ""
    return (
        f"Where no uncertainty of the {output_of(content).name.lower()} is given, none was recorded, "
        "and the residual’s uncertainty is that of the reference speed alone."
    )


def missing_ambient(content: Content) -> str:
    ambient = content["ambient"]
    spans = {
        "air temperature": ambient["temperature_c"],
        "air pressure": ambient["pressure_hpa"],
        "relative humidity": ambient["humidity_percent"],
    }
    missing = [name for name, span in spans.items() if span is None]
    return f"Not recorded: {', '.join(missing)}." if missing else ""


def traceability(content: Content) -> Statement:
    text = (
        "The reference speed is traceable through the calibration certificates of the equipment listed."
        if content["equipment"]
        else "No reference equipment was recorded for this calibration."
    )
    return Statement("traceability", "Traceability", text)


def _output_counts_too(content: Content) -> str:
    if version_of(content) == 1 or not any(point["output_uncertainty"] for point in content["points"]):
        return ""
    return f" So must that of the {output_of(content).name.lower()}, times the slope."


def closing_statements(content: Content) -> list[Statement]:
    found = [
        Statement(
            "uncertainty",
            "Uncertainty",
            "The uncertainties of the measured points are expanded: the standard uncertainty times the "
            "coverage factor k = 2, which for a normal distribution covers about 95 %. The uncertainties "
            "u(A) and u(B) are standard (k = 1) and come from the scatter about the regression line only. "
            "They leave out the uncertainty of the reference speed, which is largely common to all points "
            f"and must be added for a speed computed from the line.{_output_counts_too(content)}",
        ),
        Statement(
            "validity",
            "Validity",
            "The results relate only to the item calibrated, at the time and under the conditions stated. "
            "This certificate may be reproduced only in full, unless the laboratory agrees in writing.",
        ),
    ]
    if months := content["customer"]["recalibration_months"]:
        interval = f"{months} month{'' if months == 1 else 's'}"
        text = f"As agreed with the customer, recalibration is recommended after {interval}."
        found.append(Statement("recalibration", "Recalibration", text))
    return found


def laboratory_wording(content: Content) -> list[Statement]:
    text = lines(content["laboratory"]["wording"])
    return [Statement("laboratory_wording", "Laboratory", text)] if text else []


def all_statements(content: Content) -> list[Statement]:
    """Everything that a twin carries as text."""
    gap = missing_output_uncertainty(content)
    return [
        *notices(content),
        *method_notes(content),
        *setup(content),
        traceability(content),
        *([Statement("output_uncertainty", "Output uncertainty", gap)] if gap else []),
        *closing_statements(content),
        *laboratory_wording(content),
    ]


def _listed(items: list[str]) -> str:
    return "\n".join(f"• {one_line(item)}" for item in items)
