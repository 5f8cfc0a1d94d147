from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.db.models import BooleanField, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from apps.anemometry import budget
from apps.anemometry.readings import Reading, reduce_reading
from apps.anemometry.uncertainty import point_uncertainty
from apps.core.roles import STAFF, Actor
from apps.web.links import add_link, edit_links
from apps.web.panels import Facts, Section, facts_of, notice
from apps.web.tables import Column, Table, itself
from apps.web.values import Link, State, figure
from apps.web.views.detail import DetailPage
from apps.web.views.list import YES_OR_NO, Filter, ListPage, one_of

from . import forms, services
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, EquipmentPeriod, Tunnel

DUE_SOON = timedelta(days=30)
SHOWN_SPEEDS = (4, 10, 16)


def standing(equipment: Equipment) -> State:
    today = timezone.localdate()
    certificate = equipment.certificate_on(today)
    if not equipment.in_service_today:
        return State("Out of service")
    if certificate is None:
        return State("No certificate", "bad")
    if certificate.due_on < today:
        return State("Overdue", "bad")
    return State("Due soon", "warn") if certificate.due_on - today <= DUE_SOON else State("In date", "good")


def _current(name: str) -> Any:
    return lambda equipment: getattr(equipment.certificate_on(timezone.localdate()), name, None)


class InServiceFilter(Filter):
    def condition(self, value: str) -> Q:
        serving = Equipment.serving_today()
        return serving if BooleanField().to_python(value) else ~serving


class EquipmentList(ListPage):
    model = Equipment
    related = ("tunnel",)
    search = ("name", "serial_number")
    search_hint = "Name or serial number"
    empty = "None yet. Add the Pitot tubes, transducers and sensors that each tunnel's speeds rely on."
    filters = (
        Filter("tunnel", "Tunnel", one_of(Tunnel)),
        InServiceFilter("in_service", "In service", YES_OR_NO),
    )
    columns = (
        Column("Equipment", itself, "name"),
        Column("Tunnel", "tunnel"),
        Column("From", "in_service_from", on_page=False),
        Column("Until", "in_service_until", on_page=False),
        Column("Certificate", _current("certificate_number")),
        Column("Due", _current("due_on")),
        Column("Status", standing),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return super().rows_for(user).prefetch_related("certificates")


def _recall_link(certificate: EquipmentCertificate) -> Link:
    return Link("What relied on it", reverse("equipmentcertificate-calibrations", args=[certificate.pk]))


class EquipmentPage(DetailPage):
    model = Equipment

    def facts(self) -> Facts:
        return [
            *facts_of(self.record, ("tunnel", "name", "serial_number")),
            ("In service", self.record.in_service_today),
            *facts_of(self.record, forms.DAY_FIELDS),
        ]

    def states(self) -> list[State]:
        return [standing(self.record)]

    def sections(self) -> Iterator[Section]:
        columns = (
            Column("Number", "certificate_number"),
            Column("Calibrated by", "calibrated_by"),
            Column("Calibrated on", "calibrated_on"),
            Column("Due on", "due_on"),
            Column("", _recall_link),
            Column("", lambda row: edit_links(row, self.user)),
        )
        yield Section(
            "Its certificates",
            Table(columns, self.record.certificates.all()),
            "Add its certificate: until then, runs in its tunnel do not conform.",
            links=add_link(EquipmentCertificate, self.user, f"equipment={self.record.pk}"),
        )
        yield self._earlier_periods()

    def _earlier_periods(self) -> Section:
        columns = (
            Column("Tunnel", "tunnel"),
            Column("From", "in_service_from"),
            Column("Until", "in_service_until"),
            Column("", lambda row: edit_links(row, self.user)),
        )
        return Section(
            "Earlier periods in service",
            Table(columns, self.record.earlier_periods.select_related("tunnel")),
            "None. A period is kept here when the piece comes back into service or moves to another tunnel.",
            links=add_link(EquipmentPeriod, self.user, f"equipment={self.record.pk}"),
            order=70,
        )


class Tunnels(ListPage):
    model = Tunnel
    search = ("name", "location")
    search_hint = "Name or location"
    empty = "No tunnels yet. Add the one that the lab calibrates in."
    columns = (
        Column("Name", itself, "name"),
        Column("Location", "location"),
        Column("Test section (m²)", "test_section_area_m2", number=True),
        Column("Calibration factor", "calibration_factor", number=True),
        Column("Blockage factor", "blockage_factor", number=True),
        Column("Head coefficient", "pitot_head_coefficient", number=True),
    )


class TunnelPage(DetailPage):
    model = Tunnel
    fields = forms.TUNNEL_FIELDS[1:]

    def sections(self) -> Iterator[Section]:
        if self.user.role not in STAFF:
            return
        yield from self._repeated_lines()
        yield self._budget()
        empty = "None yet. Certificates state their traceability through the equipment listed here."
        yield EquipmentList.section(self.user, "tunnel", self.record, empty, hide=["Tunnel"])
        columns = (Column("Model", "model"), Column("Blockage factor", "blockage_factor", number=True))
        yield Section(
            "Blockage factors by model",
            Table((*columns, self._edit_column()), self.record.blockage_factors.select_related("model")),
            "Every model uses the tunnel's own factor.",
            links=add_link(BlockageFactor, self.user, f"tunnel={self.record.pk}"),
        )

    def _repeated_lines(self) -> Iterator[Section]:
        lines = list(self.record.budget_lines.all())
        for place, line in enumerate(lines):
            if any(line.repeats(earlier) for earlier in lines[:place]):
                text = f"The budget has the line “{line}” more than once, and each one counts."
                yield notice(f"{text} Delete one, or give each its own name.", "warn")

    def _edit_column(self) -> Column:
        return Column("", lambda row: edit_links(row, self.user))

    def _budget(self) -> Section:
        tunnel = self.record
        lines = list(self.record.budget_lines.all())
        factors = services.factors_of(tunnel)
        terms = services.terms_of(tunnel)
        at = {
            speed: point_uncertainty(
                reduce_reading(Reading(1, 0, speed), factors), terms, factors, services.floor_of(tunnel)
            )
            for speed in SHOWN_SPEEDS
        }

        def share(speed: int) -> Any:
            return lambda line: figure(abs(at[speed].contributions_mps[lines.index(line)]), 4)

        def size(line: BudgetLine) -> str:
            return f"{line.value:g} {'%' if line.relative else budget.QUANTITIES[line.quantity][1]}"

        columns = (
            Column("Source", "source"),
            Column("Acts on", lambda line: budget.QUANTITIES[line.quantity][0]),
            Column("Value", size, number=True),
            Column("Distribution", "distribution"),
            *(Column(f"u at {speed} m/s (m/s)", share(speed), number=True) for speed in SHOWN_SPEEDS),
            self._edit_column(),
        )
        totals = ", ".join(
            f"{each.expanded_mps:.3f} m/s at {speed} m/s{' (the floor)' * (each.basis == 'floor')}"
            for speed, each in at.items()
            if each.expanded_mps
        )
        return Section(
            "Uncertainty budget",
            Table(columns, lines),
            "No budget yet. Without one, a run can be certified only if its points "
            "bring their uncertainties.",
            note=totals and f"Expanded uncertainty (k = 2) at 20 °C, before a point's own scatter: {totals}.",
            links=add_link(BudgetLine, self.user, f"tunnel={tunnel.pk}"),
        )
