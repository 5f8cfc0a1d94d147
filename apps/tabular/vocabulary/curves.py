"""The columns of a power curve, and what its titles say of the turbine."""

from ..model import Field
from ..words import vocabulary
from . import history
from .points import POINT_FIELDS
from .units import SPEED_UNITS

SPEED = Field(
    "speed_mps",
    "Wind speed",
    "m/s",
    SPEED_UNITS,
    names=(*POINT_FIELDS["reference_speed_mps"].names, "vhub"),
    short_names=vocabulary("v u wind viento vind vent"),
    hints=vocabulary("wind viento vind vent hub height bin nabenhohe buje navhojde moyeu"),
    unless=vocabulary("rotor* tip generator thrust schub* torque"),
    by_unit=True,
    usual=(2, 30),
)
POWER = Field(
    "power_kw",
    "Power",
    "kW",
    ("kW", "MW", "W"),
    names=vocabulary("power leistung* potencia effekt* puissance"),
    short_names=("p", "pel", "output"),
    hints=vocabulary("electric electrical el active net output turbine curve"),
    unless=vocabulary("coefficient coeff* cp beiwert* reactive thrust sound schall*"),
    by_unit=True,
    usual=(30, 30_000),
)
DENSITY = next(field for field in history.FIELDS if field.key == "air_density_kgm3")
FIELDS = (SPEED, POWER, DENSITY)
REQUIRED = ((SPEED.key,), (POWER.key,))

# Patterns, for any letter case.
DENSITY_WORDS = (
    r"(?:air[ _-]?)?density|(?:luft)?dichte|densidad(?: del? aire)?|(?:luft)?(?:densitet|massefylde)"
    r"|(?:densit[eé]|masse volumique)(?: de l.air)?|rho|ρ"
    r"|densit[aà]|densidade|dichtheid|tetthet|air[ _-]?dens"
)
DENSITY_UNIT = r"kg ?(?:/ ?m\^?[3³]|[·. ]?m\^?(?:-3|⁻³))"
OTHER_DENSITIES = r"power|energy|leistungs|energie"
# Numbers that may stand between the name of the density and its value.
BESIDE_A_DENSITY = (
    r"(?:IEC|EN|ISO) ?[0-9]{4,5}(?:[-:][0-9]+)*"
    r"|[0-9]+(?:[.,][0-9]+)? ?(?:m|ft|[hk]?Pa|mbar|K|°F)(?![-^³⁻\w/])"
)
RATING_WORDS = r"rated|rating|nominal|nenn|capacity"
DIAMETER_WORDS = r"diamet(?:er|ro)|diámetro|diam[eè]tre|durchmesser"
