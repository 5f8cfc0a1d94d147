from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from apps.accounts.models import Customer
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF, Actor, Role
from apps.instruments.models import AnemometerModel
from apps.tunnels.models import Tunnel
from apps.web.forms.base import ReasonForm
from apps.web.panels import Facts, Section, facts_of, facts_section, notice
from apps.web.tables import Column
from apps.web.values import Figure, Link, State, figure
from apps.web.views.detail import DetailPage
from apps.web.views.edit import FormPage
from apps.web.views.list import LONGEST_SEARCH, YES_OR_NO, Filter, ListPage, between_dates, one_of

from .. import disclosure
from ..forms import StageForm
from ..models import STANDING, Calibration, CalibrationStatus, Stage
from ..services import corrections, review
from . import results


def serial_of(record: Any) -> Link:
    return Link(record.anemometer.serial_number, record.get_absolute_url())


class Calibrations(ListPage):
    model = Calibration
    related: Sequence[str] = ("anemometer__model", "customer")
    search = ("anemometer__serial_number", "run__order_reference", "external_reference")
    search_hint = "Serial number or order"
    empty = "Results appear here once runs have been fitted."
    filters = (
        Filter("status", "Status", CalibrationStatus.choices),
        Filter("conforms", "Conforms", YES_OR_NO),
        Filter("customer", "Customer", one_of(Customer)),
        Filter("model", "Model", one_of(AnemometerModel), "anemometer__model"),
        Filter("tunnel", "Tunnel", one_of(Tunnel)),
        *between_dates("performed_on"),
        *(Filter(name, "") for name in ("anemometer", "rotor", "run", "history_imports")),
        Filter("equipment", "", lookup="setup__equipment"),
    )
    columns: Sequence[Column] = (
        Column("No.", lambda row: Link(str(row.pk), row.get_absolute_url()), "pk"),
        Column("Anemometer", serial_of, "anemometer__serial_number"),
        Column("Date", "performed_on", "performed_at"),
        Column("Model", lambda row: str(row.anemometer.model), "anemometer__model"),
        Column("Customer", "customer__name"),
        Column("Slope A", lambda row: Figure(row.slope, row.slope_text), "slope", number=True),
        Column("Unit of A", lambda row: row.signal.slope_unit),
        Column("Offset B (m/s)", lambda row: Figure(row.offset, row.offset_text), "offset", number=True),
        Column("Standard uncertainty of A", "slope_uncertainty", on_page=False),
        Column("Standard uncertainty of B (m/s)", "offset_uncertainty", on_page=False),
        Column("Correlation r", "correlation", on_page=False),
        Column("Procedure", results.conformity, "conforms"),
        Column("Status", State.of, "status"),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return super().rows_for(user).defer("points", "band", "checks")

    @classmethod
    def matching(cls, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return disclosure.matching(rows, cls.search, text[:LONGEST_SEARCH], run="run")

    def links(self) -> list[Link]:
        imports = (
            ("Import past results", "historyimport-list"),
            ("Import another lab's", "calibration-import"),
        )
        return [Link(text, reverse(name)) for text, name in imports if self.user.role in STAFF]


class CalibrationPage(DetailPage):
    model = Calibration

    def heading(self) -> str:
        return f"{self.record.anemometer} on {self.record.performed_on}"

    def kind(self) -> str:
        return str(self.record)

    def states(self) -> list[State]:
        return [state for state in (State.of(self.record), results.conformity(self.record)) if state]

    def links(self) -> list[Link]:
        record = self.record
        signs = self.user.role in SIGNATORIES
        actions = (
            ("As found or as left", "stage", self.user.role in STAFF and record.status in STANDING),
            ("Release to the customer", "release", signs and review.can_be_shown(record)),
            ("Reject", "reject", signs and review.can_be_rejected(record)),
        )
        return [
            Link(text, reverse(f"calibration-{name}", args=[record.pk])) for text, name, on in actions if on
        ]

    def facts(self) -> Facts:
        record = self.record
        facts = [("Anemometer", record.anemometer), ("Model", str(record.anemometer.model))]
        if self.user.role in Customer.readers:
            facts += facts_of(record, ["customer"])
        facts += facts_of(record, ("rotor", "run", "external_laboratory", "external_reference"))
        if record.setup:
            facts += [(name.title(), record.setup.content[name]["name"]) for name in ("tunnel", "procedure")]
        elif record.tunnel:
            facts.append(("Tunnel", record.tunnel.name))
        stage = disclosure.stage(record, self.user)
        facts.append(("Before or after service", stage and Stage(stage).label))
        facts += facts_of(record, ("reviewed_by", "reviewed_at", "deviation_note"))
        facts.append(("Rejection reason", disclosure.rejection_reason(record, self.user)))
        return [(label, self.if_visible(value)) for label, value in facts if value]

    def sections(self) -> Iterator[Section]:
        record = self.record
        yield from self._notices()
        summary = results.summary(record, with_warnings=self.user.role != Role.CUSTOMER)
        yield Section(template="components/tiles.html", context=summary, order=5)
        if record.checks:
            yield Section("Checks", template="calibrations/checks.html", context=summary, order=15)
        if self.user.role in STAFF and (table := results.corrections_table(record)).rows:
            yield Section("Corrections of the run", table, order=16)
        if record.points:
            yield results.charts_section(record, "Fit", 20)
            yield results.points_section(record)
        yield from results.uncertainty_sections(record)
        yield facts_section(self._derived(), "Further figures", 60)

    def _notices(self) -> Iterator[Section]:
        record = self.record
        if record.status in (
            CalibrationStatus.SUPERSEDED,
            CalibrationStatus.WITHDRAWN,
            CalibrationStatus.REJECTED,
        ):
            later = (
                Calibration.visible_to(self.user)
                .filter(run=record.run_id or 0, pk__gt=record.pk)
                .order_by("pk")
                .last()
            )
            link = Link("Open the latest result", later.get_absolute_url()) if later else None
            yield notice(f"This result is {record.status}. Do not use its constants.", "warn", link)
        elif record.status == CalibrationStatus.PENDING and record.uncertainty_problem:
            link = Link("Open the run", record.run.get_absolute_url())
            yield notice(f"This run cannot be certified. {record.uncertainty_problem}", "bad", link)

    def _derived(self) -> Facts:
        record = self.record
        facts: Facts = [
            ("Slope per turn, m·A (m)", figure(record.slope_per_revolution, 4)),
            ("Calibration length (m per radian)", figure(record.calibration_length_m, 4)),
            ("Anemometer factor K", figure(record.anemometer_factor, 3)),
            ("Covariance of A and B", record.covariance and f"{record.covariance:.3g}"),
            ("Mean air density (kg/m³)", figure(record.air_density_kgm3, 4)),
            ("Blockage ratio", figure(record.blockage_ratio, 4)),
        ]
        if any(point["dynamic_pressure_pa"] is not None for point in record.points):
            factors = record.setup.content["factors"]
            facts += facts_of(Tunnel(**factors), sorted(factors))
        return [*facts, ("Software version", record.software_version)]


class Reject(FormPage):
    model = Calibration
    roles = SIGNATORIES
    form_class = ReasonForm
    button = "Reject"
    done = "The calibration is rejected."
    destructive = True
    intro = (
        "It stays in the record but counts for nothing. "
        "A technician can correct the run, which gives a new result."
    )

    def heading(self) -> str:
        return f"Reject the calibration of {self.record.anemometer}"

    def perform(self, form: Any) -> Record:
        return review.reject(self.user, self.record, form.cleaned_data["reason"])


class MarkStage(FormPage):
    model = Calibration
    roles = STAFF
    form_class = StageForm
    done = "Saved."
    intro = (
        "On the day of a service, a calibration counts as before the service only if it is marked as found."
    )

    def heading(self) -> str:
        return f"As found or as left: {self.record.anemometer} on {self.record.performed_on}"

    def form_options(self) -> dict[str, Any]:
        return {"initial": {"stage": self.record.stage}}

    def perform(self, form: Any) -> Record:
        return corrections.mark_stage(self.user, self.record, **form.cleaned_data)


class Release(FormPage):
    model = Calibration
    roles = SIGNATORIES
    button = "Release"
    done = "The customer can see it now."

    def heading(self) -> str:
        return f"Release the imported calibration of {self.record.anemometer}"

    def introduction(self) -> str:
        return f"{self.record.customer} will see it in the instrument's history. It gets no certificate."

    def perform(self, form: Any) -> Record:
        return review.show_to_customer(self.user, self.record)
