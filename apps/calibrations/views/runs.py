from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse

from apps.accounts.models import Customer
from apps.anemometry.line import CannotFit
from apps.core import files
from apps.core.files import images
from apps.core.roles import STAFF, STAFF_AND_TUNNELS, Actor, Role
from apps.tunnels.models import Tunnel
from apps.web.downloads import download_original
from apps.web.panels import Facts, Section, facts_of, notice
from apps.web.tables import Column, Table, aligned
from apps.web.values import Link, State
from apps.web.views.base import Page
from apps.web.views.detail import DetailPage
from apps.web.views.list import Filter, ListPage, between_dates, one_of

from .. import forms
from .. import points as rules
from ..models import Calibration, CalibrationStatus, Point, Run, RunStatus
from ..services.results import result_of
from . import results
from .calibrations import Calibrations, serial_of


def state_of(run: Run) -> State:
    return State("Abandoned") if run.abandoned else State.of(run)


def _outcome(run: Run) -> list[State | None] | None:
    if not (result := run.calibration):
        return None
    missed = [results.conformity(result)] if result.conforms is False else []
    return [State.of(result), *missed]


class Runs(ListPage):
    model = Run
    roles = STAFF_AND_TUNNELS
    related = ("anemometer", "tunnel", "procedure", "created_by", "calibration")
    search = ("anemometer__serial_number", "order_reference")
    search_hint = "Serial number or order"
    empty = "No runs yet. Enter one, or have the tunnel's software send it."
    filters = (
        Filter("status", "Status", RunStatus.choices),
        Filter("tunnel", "Tunnel", one_of(Tunnel)),
        Filter("customer", "Customer", one_of(Customer)),
        *between_dates("performed_on"),
    )
    columns = (
        Column("No.", lambda run: Link(str(run.pk), run.get_absolute_url()), "pk"),
        Column("Anemometer", serial_of, "anemometer__serial_number"),
        Column("Performed", "performed_at"),
        Column("Tunnel", "tunnel__name"),
        Column("Procedure", "procedure__code"),
        Column("Order", "order_reference"),
        Column("Entered by", "created_by__username"),
        Column("Status", state_of, "status"),
        Column("Result", _outcome, in_export=False),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return super().rows_for(user).defer(*(f"calibration__{name}" for name in Calibration.bulky_fields))

    def links(self) -> list[Link]:
        return [Link("Enter a run", reverse("run-add"), "primary")] if self.user.role in STAFF else []


class RunPage(DetailPage):
    model = Run

    def heading(self) -> str:
        return f"{self.record.anemometer} on {self.record.performed_on}"

    def kind(self) -> str:
        return str(self.record)

    def states(self) -> list[State]:
        return [state_of(self.record)]

    def _link(self, text: str, action: str, style: str = "") -> Link:
        return Link(text, reverse(f"run-{action}", args=[self.record.pk]), style)

    def links(self) -> list[Link]:
        run = self.record
        if self.user.role not in STAFF or run.abandoned:
            return []
        links = [self._link("Correct details", "correct")]
        if run.status in (RunStatus.OPEN, RunStatus.FAILED):
            links.append(self._link("Abandon", "abandon"))
        if run.status == RunStatus.OPEN:
            return [*links, self._link("Complete", "complete", "primary")]
        return [
            *links,
            self._link("Evaluate again", "reevaluate"),
            Link("Enter the next run", f"{reverse('run-add')}?after={run.pk}"),
        ]

    def facts(self) -> Facts:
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
        if self.user.role not in Customer.readers:
            names.remove("customer")
        facts = facts_of(self.record, (*names, *forms.DETAIL_FIELDS))
        if self.record.source_file_id and self.user.role in STAFF:
            facts.append(("Original file", self._link(self.record.source_name, "file")))
            facts += facts_of(self.record, ["source_edits"] * bool(self.record.source_edits))
        return facts

    def sections(self) -> Iterator[Section]:
        run = self.record
        if run.status == RunStatus.OPEN:
            yield notice("This run is open. Its points appear here as the tunnel sends them.", live=True)
            yield from self._so_far()
        elif run.status == RunStatus.QUEUED:
            yield notice("The run is stored, and a worker is fitting it.", live=True)
        elif run.status == RunStatus.FAILED:
            yield notice(run.error, "bad")
        else:
            yield from self._result()
        yield self._readings()
        if self.user.role in STAFF:
            yield self._equipment()
        if run.results.count() > 1 or (run.calibration is None and run.results.exists()):
            yield Calibrations.section(self.user, "run", run, "", hide=["Anemometer"])
        if run.photo_id:
            picture = {"url": self._link("", "photo").url, "alt": "The anemometer in the tunnel"}
            yield Section("Set-up photo", template="components/picture.html", context=picture)

    def _so_far(self) -> Iterator[Section]:
        try:
            provisional = result_of(self.record)
        except CannotFit:
            return
        yield Section(template="components/tiles.html", context=results.summary(provisional, False), order=5)
        yield results.charts_section(provisional, "The fit so far", 20)

    def _result(self) -> Iterator[Section]:
        result = self.record.calibration
        text, tone = results.verdict(result)
        text += f" The result is {result.get_status_display().lower()}."
        text += f" The reason: “{result.rejection_reason}”." if result.rejection_reason else ""
        void = result.status in (CalibrationStatus.REJECTED, CalibrationStatus.WITHDRAWN)
        yield notice(text, "bad" if void else tone, Link("Open the calibration", result.get_absolute_url()))
        summary = results.summary(result, with_warnings=self.user.role != Role.CUSTOMER)
        yield Section(template="components/tiles.html", context=summary, order=5)

    def _equipment(self) -> Section:
        def piece(row: dict[str, Any]) -> Link:
            return Link(
                f"{row['name']} {row['serial_number']}".strip(), reverse("equipment", args=[row["id"]])
            )

        columns = (
            Column("Equipment", piece),
            Column("Certificate", "certificate_number"),
            Column("Calibrated on", "calibrated_on"),
            Column("Due on", "due_on"),
        )
        return Section(
            "Reference equipment",
            Table(columns, self.record.setup.content["equipment"]),
            "None was listed for this run.",
            links=[] if self.record.abandoned else [self._link("Correct equipment", "equipment")],
            order=60,
        )

    def _readings(self) -> Section:
        run = self.record

        def correct(point: Point) -> Link | None:
            if self.user.role not in STAFF or run.abandoned:
                return None
            return Link("Correct", reverse("point-correct", args=[run.pk, point.position]))

        points = list(run.points.defer("samples"))
        links = [self._link("Correct the air of all", "air")] if points and correct(points[0]) else []
        columns = (
            Column("Point", "position"),
            *(aligned(each.label, each.column, points) for each in rules.quantities(run.signal).values()),
            Column("Excluded because", "exclusion_reason"),
            Column("", correct),
        )
        return Section("Readings", Table(columns, points, hide_empty=True), "No points yet.", links=links)


class SourceFile(Page):
    model = Run
    roles = STAFF

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        if self.record.source_file is None:
            raise Http404
        return download_original(self.record.source_file, self.record.source_name)


class Photo(Page):
    model = Run

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if self.record.photo is None:
            raise Http404
        photo = files.read(self.record.photo)
        return HttpResponse(photo, content_type=images.media_type(photo))
