"""How lists show this app's records."""

from collections.abc import Sequence

from django.db.models import QuerySet

from apps.core.roles import Actor
from apps.web.tables import Column, RecordTable, itself, status_column
from apps.web.values import figure, grouped

from .models import AepAssessment, AssessmentStatus, PowerCurve
from .panels.effects import amount
from .services.outcomes import main_row


def seen_by(curve: PowerCurve) -> str:
    if curve.customer:
        return f"Private to {curve.customer}"
    return "Everyone" if curve.shared else "The lab"


class PowerCurveTable(RecordTable[PowerCurve]):
    model = PowerCurve
    related = ("customer",)
    cards = True

    @classmethod
    def get_columns(cls, user: Actor) -> Sequence[Column]:
        return (
            Column("Name", itself, "name"),
            Column("Rated power (kW)", lambda row: grouped(row.rated_power_kw), number=True),
            Column("From (m/s)", lambda row: figure(row.points[0]["speed_mps"], 1), number=True),
            Column("To (m/s)", lambda row: figure(row.points[-1]["speed_mps"], 1), number=True),
            Column("Air density (kg/m³)", "air_density_kgm3", number=True),
            Column("Open to", seen_by),
            Column("Source", "source"),
        )


class AepAssessmentTable(RecordTable[AepAssessment]):
    model = AepAssessment
    related = ("calibration__anemometer", "power_curve")
    cards = True
    columns = (
        Column("Assessment", itself, "calibration__anemometer__serial_number"),
        Column("Calibrated", "calibration__performed_on"),
        Column("Power curve", "power_curve__name"),
        Column(
            "ρ (kg/m³)",
            lambda row: figure(row.site_air_density_kgm3, 3),
            "site_air_density_kgm3",
            number=True,
        ),
        Column("Mean (m/s)", lambda row: main_row(row).get("mean_speed_mps"), number=True),
        Column(
            "Resource assessment (%)",
            lambda row: amount(main_row(row), "resource_assessment", "percent"),
            number=True,
        ),
        status_column(AssessmentStatus),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[AepAssessment]:
        return (
            super()
            .get_queryset(user)
            .defer("earlier_outcomes", "calibration__points", "calibration__band", "power_curve__points")
        )
