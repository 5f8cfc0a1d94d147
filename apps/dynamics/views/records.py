"""The list of dynamic tests, and the page of one."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from apps.accounts.models import Customer
from apps.core.roles import SIGNATORIES, STAFF, Actor
from apps.instruments.models import AnemometerModel
from apps.web.panels import Facts, Section, facts_of, notice
from apps.web.tables import Column, itself
from apps.web.values import Figure, Link, State
from apps.web.views.detail import DetailPage
from apps.web.views.list import Filter, ListPage, between_dates, one_of

from ..models import DynamicKind, DynamicStatus, DynamicTest, Recorded
from ..services import lines, records
from . import parts, results


def state_of(test: DynamicTest) -> State:
    if test.set_aside_reason:
        return State("Set aside")
    if lines.why_void(test):
        return State("Calibration void", "bad")
    return State("Released", "good") if test.released_at else State.of(test)


def add_links(user: Actor, query: str = "") -> list[Link]:
    if user.role not in STAFF:
        return []
    return [
        Link(f"Add {kind} test", reverse(f"dynamictest-add-{kind}") + query) for kind in DynamicKind.values
    ]


def _constant(label: str, name: str, uncertainty: str) -> tuple[Column, Column]:
    def shown(test: DynamicTest) -> Figure | None:
        value = getattr(test, name)
        return None if value is None else Figure(value, parts.plus_minus(value, getattr(test, uncertainty)))

    return Column(label, shown, name, number=True), Column(
        f"Standard uncertainty of {label}", uncertainty, on_page=False
    )


class DynamicTests(ListPage):
    model = DynamicTest
    related = ("anemometer__model",)
    cards = True
    search = ("anemometer__serial_number", "remarks")
    search_hint = "Serial number or remark"
    empty = (
        "None yet. A step test gives an anemometer's distance constant, and a tilt test its angular response."
    )
    filters = (
        Filter("kind", "Kind", DynamicKind.choices),
        Filter("status", "Status", DynamicStatus.choices),
        Filter("model", "Model", one_of(AnemometerModel), "anemometer__model"),
        *between_dates("performed_on"),
        Filter("anemometer", ""),
    )
    columns = (
        Column("Test", itself, "pk"),
        Column("Anemometer", "anemometer__serial_number"),
        Column("Date", "performed_on"),
        Column("Wind (m/s)", "wind_speed_mps", number=True),
        Column("Air density (kg/m³)", "air_density_kgm3", number=True),
        *_constant("ℓ₀ (m)", "distance_constant_m", "distance_constant_uncertainty_m"),
        *_constant("μ₁", "mu1", "mu1_uncertainty"),
        *_constant("μ₂", "mu2", "mu2_uncertainty"),
        Column("Status", state_of, "status"),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return lines.with_lost_line(super().rows_for(user)).defer("fit", "preview")

    def links(self) -> list[Link]:
        return add_links(self.user)


class DynamicTestPage(DetailPage):
    model = DynamicTest

    def heading(self) -> str:
        return f"{self.record.anemometer} on {self.record.performed_on}"

    def kind(self) -> str:
        return str(self.record)

    def states(self) -> list[State]:
        return [state_of(self.record)]

    def links(self) -> list[Link]:
        test = self.record
        staff = self.user.role in STAFF
        may_release = self.user.role in SIGNATORIES and records.can_be_released(test)
        may_set_aside = staff and not test.set_aside_reason and records.may_set_aside(self.user, test)
        offered = (
            ("Release…", "release", "primary", may_release),
            ("Download the original", "file", "", staff),
            ("Set aside…", "set-aside", "", may_set_aside),
        )
        return [
            Link(text, reverse(f"dynamictest-{action}", args=[test.pk]), style)
            for text, action, style, allowed in offered
            if allowed
        ]

    def facts(self) -> Facts:
        names = [
            "anemometer",
            *["customer"] * (self.user.role in Customer.readers),
            "rotor",
            "wind_speed_mps",
            "wind_speed_uncertainty_mps",
            "air_density_kgm3",
            "fit_range_deg",
            "recorded_as",
            "file_name",
            "sample_rate_hz",
            "channel",
            "created_by",
            "released_by",
            "released_at",
            "software_version",
            "remarks",
        ]
        facts = facts_of(self.record, names)
        return [(label, self.if_visible(value)) for label, value in facts if value not in (None, "")]

    def sections(self) -> Iterator[Section]:
        test = self.record
        if test.status == DynamicStatus.QUEUED:
            yield notice("The file is stored, and a worker is fitting it.", live=True)
        if test.set_aside_reason:
            yield notice(f"This test is set aside. Do not use its result. {test.set_aside_reason}", "warn")
        if cause := lines.why_void(test):
            yield notice(cause, "bad")
        if test.error:
            page = "pulses" if test.recorded_as != Recorded.TABLE else test.kind
            again = reverse(f"dynamictest-add-{page}", query={"anemometer": test.anemometer_id})
            yield notice(
                test.error, "bad", Link("Send another file", again) if self.user.role in STAFF else None
            )
        if test.status == DynamicStatus.FITTED:
            yield from results.of_step(test) if test.kind == DynamicKind.STEP else results.of_tilt(test)
        if test.preview:
            yield results.whole_recording(test)
        if test.notes:
            yield Section("How the file was read", note=" ".join(test.notes), order=80)
