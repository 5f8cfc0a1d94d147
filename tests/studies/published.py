"""Tables 1 and 2 of Pindado, Pérez and Avila-Sanchez, Sensors 12 (2012), CC BY 3.0."""

from dataclasses import asdict

from apps.anemometry.aerodynamics.rotors import MeasuredRotor
from apps.demo.published_rotors import LINES

CLIMATRONICS, ORNYTION = (
    [MeasuredRotor(*dimensions, *lines[body]) for dimensions, lines in LINES.items()] for body in (0, 1)
)
# Cup diameter, dA_r/dR_rc, A_r0 and R².
TABLE_2_CLIMATRONICS = [
    (40, 0.03116, -0.3107, 0.99888),
    (50, 0.02990, -0.3125, 0.99986),
    (60, 0.02934, -0.3243, 0.99974),
    (70, 0.03024, -0.4157, 0.99953),
    (80, 0.02980, -0.4194, 0.99989),
]
TABLE_2_ORNYTION = [
    (40, 0.03019, -0.2406, 0.99911),
    (50, 0.03002, -0.2955, 0.99980),
    (60, 0.02943, -0.3003, 0.99968),
    (70, 0.02974, -0.3497, 0.99923),
    (80, 0.03004, -0.4254, 0.99970),
]


def as_json(rotors):
    return [{name: value for name, value in asdict(r).items() if name != "calibrations"} for r in rotors]


def as_csv(rotors, heading="Cup diameter (mm),Centre radius (mm),Ar (m),B (m/s)", end=""):
    return "\n".join([heading, *(",".join(map(str, row.values())) + end for row in as_json(rotors))]) + "\n"
