from django.core.exceptions import ValidationError

from apps.accounts.models import User
from apps.core import audit, services
from apps.core.errors import Conflict, Forbidden
from apps.core.files.uploads import TableKind
from apps.core.roles import ADMINS
from apps.tabular import Field, Reading
from apps.tabular.point_fields import POINT_FIELDS
from apps.tabular.words import vocabulary

from ..models import PowerCurve
from ..models.curve import MAX_POINTS, Points, sorted_points

_SPEED = POINT_FIELDS["reference_speed_mps"]
TABLE = TableKind(
    (
        Field(
            "speed_mps",
            "Wind speed",
            _SPEED.unit,
            _SPEED.units,
            names=_SPEED.names,
            short_names=vocabulary("v u wind viento vind vent"),
            hints=vocabulary("wind viento vind vent hub height bin"),
            unless=vocabulary("rotor* tip generator thrust schub* torque"),
            by_unit=True,
            usual=(2, 30),
        ),
        Field(
            "power_kw",
            "Power",
            "kW",
            ("kW", "MW", "W"),
            names=vocabulary("power leistung* potencia effekt* puissance"),
            short_names=("p", "pel"),
            hints=vocabulary("electric electrical el active net output turbine"),
            unless=vocabulary("coefficient coeff* cp beiwert* reactive thrust"),
            by_unit=True,
            usual=(30, 30_000),
        ),
    ),
    required=[("speed_mps",), ("power_kw",)],
    max_rows=MAX_POINTS,
)


def points_of(reading: Reading) -> Points:
    try:
        return sorted_points(
            [row.values for row in reading.rows], [f"Line {row.line}" for row in reading.rows]
        )
    except ValidationError as error:
        raise ValidationError({"file": error.messages}) from None


def may_change(user: User, curve: PowerCurve) -> bool:
    return curve.created_by_id is not None and (user.role in ADMINS or curve.customer_id == user.customer_id)


def _check_own(actor: User, curve: PowerCurve) -> None:
    if not may_change(actor, curve):
        raise Forbidden("Only its owner can change this curve, and nobody one that comes with the software.")


@audit.write_transaction()
def save(actor: User, curve: PowerCurve) -> PowerCurve:
    if curve.pk is None:
        curve.give_to(actor)
        return services.save(actor, curve)
    _check_own(actor, curve)
    stored = PowerCurve.objects.get(pk=curve.pk)
    curve.full_clean()
    if stored.curve != curve.curve and curve.assessments.exists():
        raise Conflict("Assessments rest on this curve. Add another one instead.")
    if stored.shared and not curve.shared and curve.assessments.exclude(customer=None).exists():
        raise Conflict("Customers' assessments rest on this curve, so it stays shared.")
    return services.save(actor, curve)


@audit.write_transaction()
def delete(actor: User, curve: PowerCurve) -> None:
    _check_own(actor, curve)
    services.delete(actor, curve)
