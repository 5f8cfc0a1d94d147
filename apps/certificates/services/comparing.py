"""Compares the contents of two revisions, whatever their versions."""

from dataclasses import dataclass
from typing import Any

from apps.core import audit

from ..documents.content import Content

ABSENT = object()


@dataclass(frozen=True)
class Detail:
    """`correctable`: an edit may show the certificate to be wrong. Other details merely move on."""

    path: str
    name: str
    correctable: bool = False
    unit: str = ""


@dataclass(frozen=True)
class Difference:
    detail: Detail
    old: Any
    new: Any


PERFORMED_BY = Detail("performed_by", "name of who performed it")
DEVIATION_NOTE = Detail("procedure.deviation_note", "deviation note")
DETAILS = (
    Detail("calibrated_on", "date of calibration"),
    Detail("received_on", "date of receipt", correctable=True),
    PERFORMED_BY,
    Detail("customer.name", "customer's name", correctable=True),
    Detail("customer.address", "customer's address", correctable=True),
    Detail("customer.order_reference", "order reference", correctable=True),
    Detail("customer.recalibration_months", "agreed interval", unit="months"),
    Detail("item.manufacturer", "manufacturer", correctable=True),
    Detail("item.model", "model", correctable=True),
    Detail("item.serial_number", "serial number", correctable=True),
    Detail("item.pulses_per_revolution", "number of pulses per turn"),
    Detail("item.condition_on_receipt", "condition on receipt", correctable=True),
    Detail("item.rotor.serial_number", "rotor's serial number", correctable=True),
    Detail("item.rotor.cup_shape", "cup shape", correctable=True),
    Detail("item.rotor.cup_count", "number of cups", correctable=True),
    Detail("item.rotor.cup_diameter_mm", "cup diameter", correctable=True, unit="mm"),
    Detail("item.rotor.cup_center_radius_mm", "radius to the cups' centres", correctable=True, unit="mm"),
    Detail("procedure.name", "procedure"),
    Detail("procedure.statement", "statement of the procedure"),
    DEVIATION_NOTE,
    Detail("tunnel.name", "tunnel"),
    Detail("tunnel.location", "tunnel's location"),
    Detail("tunnel.test_section_area_m2", "area of the test section", unit="m²"),
    Detail("tunnel.calibration_factor", "tunnel's calibration factor"),
    Detail("tunnel.blockage_factor", "blockage factor"),
    Detail("tunnel.blockage_ratio", "blockage ratio"),
    Detail("tunnel.pitot_head_coefficient", "Pitot head coefficient"),
    Detail("tunnel.mounting_diameter_mm", "mounting tube diameter", correctable=True, unit="mm"),
    Detail("tunnel.mounting_notes", "note on the mounting", correctable=True),
    Detail("laboratory.name", "laboratory's name"),
    Detail("laboratory.address", "laboratory's address"),
    Detail("laboratory.country", "laboratory's country"),
    Detail("laboratory.email", "laboratory's email address"),
    Detail("laboratory.accreditation_id", "accreditation number"),
    Detail("laboratory.wording", "laboratory's statement"),
)
# Too large to quote, so an amendment only names them.
TABLES = {
    "points": "the table of points",
    "excluded_points": "the excluded points",
    "ambient": "the ambient conditions",
    "equipment": "the reference equipment",
    "procedure.failed_checks": "the failed checks",
    "procedure.unchecked": "the checks that were not made",
}


def value_at(content: Content, path: str) -> Any:
    """ABSENT if the content's version has no such key."""
    value: Any = content
    for key in path.split("."):
        if value is None:
            return None
        if key not in value:
            return ABSENT
        value = value[key]
    return value


def _same(old: Any, new: Any) -> bool:
    """A key that only one of the two versions has is no difference."""
    if old is ABSENT or new is ABSENT:
        return True
    if isinstance(old, dict) and isinstance(new, dict):
        return all(_same(old[key], new[key]) for key in old.keys() & new.keys())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    if old in (None, "") and new in (None, ""):
        return True
    return audit.canonical(old) == audit.canonical(new)


def differing_details(old: Content, new: Content) -> list[Difference]:
    pairs = [Difference(each, value_at(old, each.path), value_at(new, each.path)) for each in DETAILS]
    return [pair for pair in pairs if not _same(pair.old, pair.new)]


def differing_tables(old: Content, new: Content) -> list[str]:
    return [name for path, name in TABLES.items() if not _same(value_at(old, path), value_at(new, path))]
