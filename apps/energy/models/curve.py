from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import models

from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.anemometry.energy import REFERENCE_DENSITY_KGM3, Curve
from apps.core.record import between
from apps.core.roles import Actor

from .owned import Owned

FEWEST_POINTS = 2
MAX_POINTS = 2000
FASTEST_MPS = 100
LARGEST_KW = 100_000
# A turbine at rest draws a little power; this share of its rated power is far more than that.
LARGEST_DRAW = 0.1

Points = list[dict[str, float]]


def sorted_points(points: Points, places: Sequence[str] = ()) -> Points:
    """Raises ValidationError, with each fault at its place: by default, the point's number."""
    if not FEWEST_POINTS <= len(points) <= MAX_POINTS:
        raise ValidationError(f"Give {FEWEST_POINTS} to {MAX_POINTS:,} points; this curve has {len(points)}.")
    rated = max(point["power_kw"] for point in points)
    seen = dict[float, str]()
    faults = []
    if rated <= 0:
        raise ValidationError("No point has a power above zero.")
    for index, point in enumerate(points):
        place = places[index] if places else f"Point {index + 1}"
        speed = point["speed_mps"]
        power = point["power_kw"]
        if not 0 <= speed <= FASTEST_MPS:
            faults.append(f"{place}: the speed {speed:g} m/s is not between 0 and {FASTEST_MPS}.")
        elif speed in seen:
            faults.append(f"{place}: the speed {speed:g} m/s is that of {seen[speed].lower()} too. Keep one.")
        if power > LARGEST_KW:
            faults.append(f"{place}: {power:g} kW is over {LARGEST_KW:,} kW. Is the power in watts?")
        elif power < -LARGEST_DRAW * rated:
            faults.append(f"{place}: {power:g} kW is more than a turbine of {rated:g} kW draws at rest.")
        seen.setdefault(speed, place)
    if faults:
        raise ValidationError(faults[:20])
    return sorted(points, key=lambda point: point["speed_mps"])


class PowerCurve(Owned):
    name = models.CharField(max_length=200)
    points = models.JSONField(default=list, blank=True)
    air_density_kgm3 = models.FloatField(
        "air density (kg/m³)",
        default=REFERENCE_DENSITY_KGM3,
        validators=between(*DENSITY_RANGE_KGM3),
        help_text="That which the curve is stated for.",
    )
    source = models.CharField(max_length=500, blank=True, help_text="Where the curve comes from.")
    shared = models.BooleanField("every customer may use it", default=False)

    # Signatories read the audit trail, so it keeps only digests of what may be a customer's secret.
    bulky_fields = ("name", "points", "source")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        own = super().share_of(user)
        return own and own | models.Q(shared=True)

    @property
    def curve(self) -> Curve:
        speeds, powers = (tuple(point[name] for point in self.points) for name in ("speed_mps", "power_kw"))
        return Curve(speeds, powers, self.air_density_kgm3)

    @property
    def rated_power_kw(self) -> float:
        return max(self.curve.powers_kw)

    def clean(self) -> None:
        if self.shared and self.customer_id:
            raise ValidationError({"shared": "A customer's curve stays private."})
        try:
            self.points = sorted_points(self.points)
        except ValidationError as error:
            raise ValidationError({"points": error.messages}) from None
