"""How lists show this app's records."""

from django.db.models import QuerySet

from apps.core.roles import Actor
from apps.web.tables import Column, RecordTable, itself
from apps.web.values import Figure, State

from . import figures
from .models import DynamicStatus, DynamicTest
from .services import lines


def test_state(test: DynamicTest) -> State:
    if test.set_aside_reason:
        return State("Set aside")
    if lines.why_void(test):
        return State("Calibration void", "bad")
    return State("Released", "good") if test.released_at else State.of(DynamicStatus(test.status))


def _constant(label: str, name: str, uncertainty: str) -> tuple[Column, Column]:
    def shown(test: DynamicTest) -> Figure | None:
        value = getattr(test, name)
        return None if value is None else Figure(value, figures.plus_minus(value, getattr(test, uncertainty)))

    return Column(label, shown, name, number=True), Column(
        f"Standard uncertainty of {label}", uncertainty, on_page=False
    )


class DynamicTestTable(RecordTable[DynamicTest]):
    model = DynamicTest
    related = ("anemometer__model",)
    cards = True
    columns = (
        Column("Test", itself, "pk"),
        Column("Anemometer", "anemometer__serial_number"),
        Column("Date", "performed_on"),
        Column("Wind (m/s)", "wind_speed_mps", number=True),
        Column("Air density (kg/m³)", "air_density_kgm3", number=True),
        *_constant("ℓ₀ (m)", "distance_constant_m", "distance_constant_uncertainty_m"),
        *_constant("μ₁", "mu1", "mu1_uncertainty"),
        *_constant("μ₂", "mu2", "mu2_uncertainty"),
        Column("Status", test_state, "status"),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[DynamicTest]:
        return lines.with_lost_line(super().get_queryset(user)).defer("fit", "preview")
