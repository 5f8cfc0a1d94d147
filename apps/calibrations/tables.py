"""How lists show this app's records."""

from collections.abc import Sequence

from django.db.models import QuerySet

from apps.core.roles import Actor
from apps.web.tables import Column, RecordTable, itself, status_column
from apps.web.values import Figure, Link, State

from .models import Calibration, CalibrationStatus, Procedure, Run, RunStatus


def conformity(calibration: Calibration) -> State | None:
    if calibration.conforms is None:
        return None
    return State("Conforms", "good") if calibration.conforms else State("Does not conform", "bad")


class ProcedureTable(RecordTable[Procedure]):
    model = Procedure
    columns = (
        Column("Name", itself, "name"),
        Column("Code", "code"),
        Column("Fewest points", "min_points", number=True),
        Column("From (m/s)", "min_speed_mps", number=True),
        Column("To (m/s)", "max_speed_mps", number=True),
        Column("Lowest r", "min_correlation", number=True),
        Column("In use", "is_active"),
    )


def serial_of(record: Run | Calibration) -> Link:
    return Link(record.anemometer.serial_number, record.get_absolute_url())


class CalibrationTable(RecordTable[Calibration]):
    model = Calibration
    related: Sequence[str] = ("anemometer__model", "customer")
    columns = (
        Column("No.", lambda row: Link(str(row.pk), row.get_absolute_url()), "pk"),
        Column("Anemometer", serial_of, "anemometer__serial_number"),
        Column("Date", "performed_on", "performed_at"),
        Column("Model", lambda row: str(row.anemometer.model), "anemometer__model"),
        Column("Customer", "customer__name"),
        Column("Slope A", lambda row: Figure(row.slope, row.slope_text), "slope", number=True),
        Column("Unit of A", lambda row: row.output_type.slope_unit),
        Column("Offset B (m/s)", lambda row: Figure(row.offset, row.offset_text), "offset", number=True),
        Column("Standard uncertainty of A", "slope_uncertainty", on_page=False),
        Column("Standard uncertainty of B (m/s)", "offset_uncertainty", on_page=False),
        Column("Correlation r", "correlation", on_page=False),
        Column("Procedure", conformity, "conforms"),
        status_column(CalibrationStatus),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Calibration]:
        return super().get_queryset(user).defer("points", "band", "checks")


def run_state(run: Run) -> State:
    return State("Abandoned") if run.abandoned else State.of(RunStatus(run.status))


def _outcome(run: Run) -> list[State | None] | None:
    if not (result := run.calibration):
        return None
    missed = [conformity(result)] if result.conforms is False else []
    return [State.of(CalibrationStatus(result.status)), *missed]


class RunTable(RecordTable[Run]):
    model = Run
    related = ("anemometer", "tunnel", "procedure", "created_by", "calibration")
    columns = (
        Column("No.", lambda run: Link(str(run.pk), run.get_absolute_url()), "pk"),
        Column("Anemometer", serial_of, "anemometer__serial_number"),
        Column("Performed", "performed_at"),
        Column("Tunnel", "tunnel__name"),
        Column("Procedure", "procedure__code"),
        Column("Order", "order_reference"),
        Column("Entered by", "created_by__username"),
        Column("Status", run_state, "status"),
        Column("Result", _outcome, in_export=False),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Run]:
        bulky = [f"calibration__{name}" for name in Calibration.bulky_fields]
        return super().get_queryset(user).defer(*bulky)
