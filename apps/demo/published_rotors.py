"""42 real calibrations: two anemometers, each with 21 rotors of conical cups.

The figures are from Table 1 of S. Pindado, J. Pérez and S. Avila-Sanchez, On Cup Anemometer Rotor
Aerodynamics, Sensors 12 (2012), under CC BY 3.0. They were measured at IDR/UPM, and are not simulated.
"""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from apps.accounts.models import Customer, Laboratory, User
from apps.anemometry.outputs import FREQUENCY
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import results
from apps.core import audit, services
from apps.core.version import VERSION
from apps.instruments.models import Anemometer, AnemometerModel, CupShape, Rotor

LABORATORY = "IDR/UPM, as published by Pindado, Pérez and Avila-Sanchez (2012)"
CREDIT = "On Cup Anemometer Rotor Aerodynamics, Sensors 12, Table 1, CC BY 3.0"
# A calibration must have a day, and the paper gives none.
STAND_IN_DATE = date(2012, 1, 1)
CAVEAT = (
    "Published data, not simulated. The paper gives no date: 1 January stands for its year. "
    "It gives no points or uncertainties either. A is its slope per turn over the pulses per turn."
)

# Manufacturer, model, pulses per turn, and the paper's name for the unit in place of a serial number.
BODIES = (("Climatronics", "100075", 30, "Cl-100075"), ("Ornytion", "107A", 2, "Ory-107"))
# Cup diameter and centre radius in mm: A_r in m and B in m/s on each body.
LINES = {
    (40, 40): ((0.9295, 0.2593), (0.9617, 0.2739)),
    (40, 50): ((1.2592, 0.3010), (1.2792, 0.3707)),
    (40, 60): ((1.5526, 0.3562), (1.5654, 0.5387)),
    (50, 40): ((0.8777, 0.2867), (0.8954, 0.1479)),
    (50, 60): ((1.4850, 0.2567), (1.5168, 0.3513)),
    (50, 80): ((2.0909, 0.3387), (2.1141, 0.5058)),
    (50, 100): ((2.6692, 0.5447), (2.6978, 0.6509)),
    (60, 40): ((0.8361, 0.1900), (0.8625, 0.0702)),
    (60, 60): ((1.4425, 0.1559), (1.4727, 0.1824)),
    (60, 80): ((2.0464, 0.2167), (2.0795, 0.2957)),
    (60, 100): ((2.5991, 0.3731), (2.6285, 0.4646)),
    (60, 120): ((3.1922, 0.4731), (3.2278, 0.5543)),
    (70, 60): ((1.3833, 0.1642), (1.4148, 0.1848)),
    (70, 80): ((2.0210, 0.1754), (2.0549, 0.2796)),
    (70, 100): ((2.6200, 0.2003), (2.6347, 0.2182)),
    (70, 120): ((3.1997, 0.2997), (3.2044, 0.3444)),
    (80, 60): ((1.3633, 0.1376), (1.3588, 0.1500)),
    (80, 80): ((1.9601, 0.1864), (1.9873, 0.1902)),
    (80, 100): ((2.5781, 0.2221), (2.6003, 0.2174)),
    (80, 120): ((3.1557, 0.2539), (3.1812, 0.2359)),
    (80, 140): ((3.7455, 0.3040), (3.7659, 0.3191)),
}


@audit.write_transaction()
def add_published_rotors(actor: User) -> None:
    owner = services.save(actor, Customer(name="Published data (Pindado et al., 2012)"))
    bodies = []
    for manufacturer, name, pulses, label in BODIES:
        model = AnemometerModel(manufacturer=manufacturer, name=name, pulses_per_revolution=pulses)
        body = Anemometer(model=services.save(actor, model), serial_number=label, customer=owner)
        bodies.append((services.save(actor, body), pulses))
    noon = datetime.combine(STAND_IN_DATE, time(12), ZoneInfo(Laboratory.current().time_zone))
    for (diameter, radius), lines in LINES.items():
        rotor = Rotor(
            serial_number=f"IDR {diameter}/{radius}",
            cup_shape=CupShape.CONICAL,
            cup_count=3,
            cup_diameter_mm=diameter,
            cup_center_radius_mm=radius,
        )
        services.save(actor, rotor)
        for (body, pulses), (per_turn, offset) in zip(bodies, lines, strict=True):
            calibration = Calibration(
                anemometer=body,
                customer=owner,
                rotor=rotor,
                output=FREQUENCY.key,
                performed_at=noon,
                performed_on=STAND_IN_DATE,
                # The paper's own A has as few as three digits.
                slope=round(per_turn / pulses, 6),
                offset=offset,
                warnings=[CAVEAT],
                software_version=VERSION,
                status=CalibrationStatus.EXTERNAL,
                external_laboratory=LABORATORY,
                external_reference=f"{CREDIT}; rotor {diameter}/{radius}, undated",
            )
            results.add_rotor_constants(calibration, body.model, rotor)
            services.save(actor, calibration, action="imported")
