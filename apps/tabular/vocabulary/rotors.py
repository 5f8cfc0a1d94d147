"""The columns of a table of rotors, and of a cup's force against the wind's angle."""

from ..model import Field
from ..words import vocabulary
from .units import DEGREES

_CUP = vocabulary("cup cups schale* cazoleta* kop* coupelle*")
_PER_TURN = vocabulary("revolution rev turn umdrehung vuelta omdrejning tour")
_LENGTHS = ("mm", "cm", "m", "inch")

ROTOR_FIELDS = (
    Field(
        "cup_diameter_mm",
        "Cup diameter",
        "mm",
        _LENGTHS,
        names=vocabulary("diamet* durchmesser* dc d_c"),
        short_names=("d", "dia"),
        hints=_CUP,
        unless=vocabulary("rotor* tube mounting arm"),
        usual=(10, 300),
    ),
    Field(
        "cup_center_radius_mm",
        "Centre radius",
        "mm",
        _LENGTHS,
        # Not "radius" beside "cup": that is half the diameter.
        names=vocabulary(
            "centre_radius center_radius rotation_radius arm_radius rrc r_rc armradius drehradius "
            "radio_de_giro radio_de_rotacion rayon_de_rotation"
        ),
        short_names=vocabulary("radius radio rayon"),
        hints=vocabulary("centre center rotation"),
        usual=(10, 500),
    ),
    Field(
        "slope_per_revolution",
        "Slope per turn",
        "m",
        names=vocabulary(
            "slope_per_revolution slope_per_rev ar a_r steigung_pro_umdrehung pendiente_por_vuelta "
            "pente_par_tour"
        ),
        hints=_PER_TURN,
        usual=(0.1, 20),
    ),
    Field("slope", "Slope", short_names=vocabulary("a steigung pendiente pente haeldning"), unless=_PER_TURN),
    Field(
        "pulses_per_revolution",
        "Pulses per turn",
        names=vocabulary("pulses impulse* impulsions pulsos pulser ppr"),
        short_names=("np",),
        hints=(*_PER_TURN, "pro", "por", "par"),
    ),
    Field(
        "offset",
        "Offset",
        "m/s",
        names=vocabulary("intercept achsenabschnitt ordenada ordonnee forskydning"),
        short_names=("b",),
        usual=(-3, 3),
    ),
    Field(
        "anemometer",
        "Anemometer",
        short_names=vocabulary("model modell modelo modele instrument anemometro anemometre"),
        unless=("factor",),
        kind="text",
    ),
)
ROTOR_REQUIRED = (
    ("cup_diameter_mm",),
    ("cup_center_radius_mm",),
    ("slope_per_revolution", "slope"),
    ("offset",),
)

FORCE_FIELDS = (
    Field(
        "angle_deg",
        "Angle",
        DEGREES,
        ("rad",),
        names=vocabulary("alpha alfa α winkel* angulo vinkel* direction"),
        hints=("attack", "wind"),
        # The rotor's angle differs from the wind's by up to 24°.
        unless=vocabulary("theta θ rotor*"),
        usual=(-360, 360),
    ),
    Field(
        "coefficient",
        "Normal force coefficient",
        names=vocabulary("cn c_n normalkraftbeiwert"),
        short_names=vocabulary("coeff beiwert coeficiente"),
        hints=vocabulary("normal force"),
        usual=(-3, 3),
    ),
)
FORCE_REQUIRED = (("angle_deg",), ("coefficient",))
