"""A run's own panels."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from apps.accounts.models import Customer
from apps.anemometry.line import CannotFit
from apps.core.roles import STAFF, Actor, Role
from apps.instruments.models import Anemometer
from apps.web.panels import Panel, facts_of, facts_panel, list_panel, notice
from apps.web.tables import Column, Table, aligned
from apps.web.values import Link

from .. import points as rules
from ..forms.fields import DETAIL_FIELDS
from ..models import Calibration, CalibrationStatus, Point, Run, RunStatus
from ..services.results import result_of
from ..tables import CalibrationTable
from . import results


def _link(run: Run, text: str, route: str, style: str = "") -> Link:
    return Link(text, reverse(route, args=[run.pk]), style)


def actions(run: Run, user: Actor) -> list[Link]:
    if user.role not in STAFF or run.abandoned:
        return []
    links = [_link(run, "Correct details", "run-correct")]
    if run.status in (RunStatus.OPEN, RunStatus.FAILED):
        links.append(_link(run, "Abandon", "run-abandon"))
    if run.status == RunStatus.OPEN:
        return [*links, _link(run, "Complete", "run-complete", "primary")]
    return [
        *links,
        _link(run, "Evaluate again", "run-reevaluate"),
        Link("Enter the next run", f"{reverse('run-add')}?after={run.pk}"),
    ]


def facts(run: Run, user: Actor) -> Iterator[Panel]:
    names = [
        "anemometer",
        "customer",
        "rotor",
        "tunnel",
        "procedure",
        "performed_at",
        "operator",
        "created_by",
    ]
    if user.role not in Customer.readers:
        names.remove("customer")
    shown = facts_of(run, (*names, *DETAIL_FIELDS))
    if run.source_file_id and user.role in STAFF:
        shown.append(("Original file", _link(run, run.source_name, "run-file")))
        if run.source_edits:
            shown += facts_of(run, ["source_edits"])
    yield facts_panel(shown)


def equipment(run: Run, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF:
        return

    def piece(row: dict[str, Any]) -> Link:
        return Link(f"{row['name']} {row['serial_number']}".strip(), reverse("equipment", args=[row["id"]]))

    columns = (
        Column("Equipment", piece),
        Column("Certificate", "certificate_number"),
        Column("Calibrated on", "calibrated_on"),
        Column("Due on", "due_on"),
    )
    yield Panel(
        "Reference equipment",
        Table(columns, run.setup.content["equipment"]),
        "None was listed for this run.",
        links=[] if run.abandoned else [_link(run, "Correct equipment", "run-equipment")],
    )


def readings(run: Run, user: Actor) -> Iterator[Panel]:
    can_correct = user.role in STAFF and not run.abandoned

    def correct(point: Point) -> Link | None:
        if not can_correct:
            return None
        return Link("Correct", reverse("point-correct", args=[run.pk, point.position]))

    points = list(run.points.defer("samples"))
    links = [_link(run, "Correct the air of all", "run-air")] if points and can_correct else []
    columns = (
        Column("Point", "position"),
        *(aligned(each.label, each.column, points) for each in rules.quantities(run.output_type).values()),
        Column("Excluded because", "exclusion_reason"),
        Column("", correct),
    )
    yield Panel("Readings", Table(columns, points, hide_empty=True), "No points yet.", links=links)


def status_notice(run: Run) -> Iterator[Panel]:
    if run.status == RunStatus.OPEN:
        yield notice("This run is open. Its points appear here as the tunnel sends them.", live=True)
    elif run.status == RunStatus.QUEUED:
        yield notice("The run is stored, and a worker is fitting it.", live=True)
    elif run.status == RunStatus.FAILED:
        yield notice(run.error, "bad")
    elif result := run.calibration:
        text, tone = results.verdict(result)
        text += f" The result is {result.get_status_display().lower()}."
        if result.rejection_reason:
            text += f" The reason: “{result.rejection_reason}”."
        void = result.status in (CalibrationStatus.REJECTED, CalibrationStatus.WITHDRAWN)
        yield notice(text, "bad" if void else tone, Link("Open the calibration", result.get_absolute_url()))


def fit_so_far(run: Run) -> Calibration | None:
    """Of an open run. It is not stored."""
    if run.status != RunStatus.OPEN:
        return None
    try:
        return result_of(run)
    except CannotFit:
        return None


def constants(run: Run, so_far: Calibration | None, user: Actor) -> Iterator[Panel]:
    if so_far:
        yield Panel(template="components/tiles.html", context=results.summary(so_far, with_warnings=False))
    elif run.status == RunStatus.FITTED and run.calibration:
        summary = results.summary(run.calibration, with_warnings=user.role != Role.CUSTOMER)
        yield Panel(template="components/tiles.html", context=summary)


def charts_so_far(so_far: Calibration | None) -> Iterator[Panel]:
    if so_far:
        yield results.charts_panel(so_far, "The fit so far")


def earlier_results(run: Run, user: Actor) -> Iterator[Panel]:
    if run.results.count() > 1 or (run.calibration is None and run.results.exists()):
        yield list_panel(CalibrationTable, user, "run", run, hide=["Anemometer"])


def photo(run: Run) -> Iterator[Panel]:
    if run.photo_id:
        picture = {"url": reverse("run-photo", args=[run.pk]), "alt": "The anemometer in the tunnel"}
        yield Panel("Set-up photo", template="components/picture.html", context=picture)


def enter_run_action(anemometer: Anemometer, user: Actor) -> Iterator[Link]:
    if user.role in STAFF:
        yield Link("Enter a run", reverse("run-add", query={"serial": anemometer.serial_number}), "primary")
