"""Power curves: reading one from a file, and who may change it."""

from django.core.exceptions import ValidationError

from apps import tabular
from apps.accounts.models import User
from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.core import audit, services
from apps.core.errors import Conflict, Forbidden
from apps.core.files.uploads import TableKind
from apps.core.roles import ADMINS
from apps.tabular.vocabulary.curves import DENSITY, FIELDS, REQUIRED

from ..models import PowerCurve
from ..models.curve import MAX_POINTS, sorted_points


class CurveFile(TableKind):
    def parse(self, source: bytes | str, choices: tabular.Choices) -> tabular.Reading:
        return tabular.read_power_curve(source, choices=choices, max_rows=self.max_rows)


TABLE = CurveFile(FIELDS, REQUIRED, MAX_POINTS, sample="simulated_power_curve.csv")


def curve_in(reading: tabular.Reading, name: str, source: str = "", shared: bool = False) -> PowerCurve:
    """The curve that was read, not yet saved."""
    try:
        points = sorted_points(
            [row.values for row in reading.rows], [reading.place(row) for row in reading.rows]
        )
    except ValidationError as error:
        raise ValidationError({"file": error.messages}) from None
    density = reading.stated.get(DENSITY.key, REFERENCE_DENSITY_KGM3)
    return PowerCurve(name=name, source=source, shared=shared, points=points, air_density_kgm3=density)


def notes_on(reading: tabular.Reading) -> list[str]:
    if DENSITY.key in reading.stated:
        return reading.notes
    return [
        *reading.notes,
        f"The file states no air density, so the curve is for {REFERENCE_DENSITY_KGM3} kg/m³.",
    ]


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
