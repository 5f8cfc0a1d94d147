"""What a certificate states, frozen at approval and stored as JSON. Numbers keep full precision.

Dates are ISO 8601 in the laboratory's time zone. A fact that was not recorded is None or "".

Stored content is never rewritten. A change of its shape takes a new VERSION, and a new key is `NotRequired`,
since every writer must still read the earlier versions.
"""

from typing import NotRequired, TypedDict

VERSION = 2


class Laboratory(TypedDict):
    name: str
    address: str
    country: str
    email: str
    accreditation_id: str
    wording: str


class Customer(TypedDict):
    name: str
    address: str
    order_reference: str
    recalibration_months: int | None  # Only where the customer has agreed an interval.


class Rotor(TypedDict):
    serial_number: str
    cup_shape: str
    cup_count: int | None
    cup_diameter_mm: float | None
    cup_center_radius_mm: float | None


class Item(TypedDict):
    manufacturer: str
    model: str
    serial_number: str
    output: str  # A key of anemometry.outputs.OUTPUTS.
    pulses_per_revolution: int | None
    condition_on_receipt: str
    rotor: Rotor | None


class Procedure(TypedDict):
    name: str
    statement: str
    is_measnet: bool
    conforms: bool
    failed_checks: list[str]
    unchecked: list[str]
    deviation_note: str


class Tunnel(TypedDict):
    name: str
    location: str  # Empty where it stands at the laboratory's address.
    test_section_area_m2: float
    speeds_from_pitot: bool  # False: the speeds came ready, and the factors below were not applied.
    calibration_factor: float
    blockage_factor: float
    pitot_head_coefficient: float
    blockage_ratio: float | None
    mounting_diameter_mm: float | None
    mounting_notes: str


class Span(TypedDict):
    min: float
    mean: float
    max: float


class Ambient(TypedDict):
    temperature_c: Span | None
    pressure_hpa: Span | None
    humidity_percent: Span | None
    air_density_kgm3: Span | None


class Point(TypedDict):
    """Uncertainties here are expanded, k = 2."""

    position: int
    direction: str  # "rising" or "falling"
    reference_speed_mps: float
    reference_uncertainty_mps: float
    output: float
    output_uncertainty: float | None
    fitted_speed_mps: float
    residual_mps: float  # Reference less fitted.
    residual_uncertainty_mps: float  # The reference's alone where output_uncertainty is None.


class ExcludedPoint(TypedDict):
    position: int
    reason: str


class Line(TypedDict):
    """Uncertainties here are standard, k = 1, from the regression's scatter alone."""

    slope: float
    offset: float
    slope_uncertainty: float
    offset_uncertainty: float
    covariance: float
    correlation: float
    residual_sd_mps: float


class Equipment(TypedDict):
    name: str
    serial_number: str
    certificate_number: str
    calibrated_by: str
    calibrated_on: str | None
    due_on: str | None


class Amendment(TypedDict):
    replaces_number: str
    replaces_revision: int
    replaces_sha256: str
    change: str
    reason: str


class Content(TypedDict):
    version: NotRequired[int]  # From version 2 on.
    number: str
    revision: int  # 0 for the first issue; amendments keep the number.
    sample: bool  # Made by the sample lab from simulated data.
    software_version: str
    verify_url: str
    received_on: str | None
    calibrated_on: str
    issued_on: str
    performed_by: str
    authorised_by: str
    laboratory: Laboratory
    customer: Customer
    item: Item
    procedure: Procedure
    tunnel: Tunnel
    ambient: Ambient
    points: list[Point]
    excluded_points: list[ExcludedPoint]
    line: Line
    equipment: list[Equipment]
    amendment: Amendment | None


def version_of(content: Content) -> int:
    return content.get("version", 1)
