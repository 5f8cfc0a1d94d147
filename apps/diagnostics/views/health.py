from collections.abc import Iterator
from datetime import timedelta
from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Customer
from apps.core import services
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.instruments.models import AnemometerModel
from apps.web.forms.base import ReasonForm
from apps.web.panels import Facts, Section, chart_section, facts_of, notice, tiles
from apps.web.tables import Column, Table
from apps.web.values import Link, State
from apps.web.views.detail import DetailPage
from apps.web.views.edit import FormPage
from apps.web.views.list import Filter, ListPage, between_dates, one_of

from .. import charts, forms
from ..models import BROKEN, Basis, HarmonicLimits, RotorHealth, Verdict
from ..services import judging, verdicts
from . import parts

RULINGS_SHOWN_FOR = timedelta(days=30)
HELD_BACK = (
    "This verdict came after the certificate was issued. The customer sees it once it is confirmed or "
    "overruled. A signatory should decide whether to amend or withdraw the certificate."
)


def _review_state(health: RotorHealth) -> State | None:
    if health.held_back:
        return State("After the certificate", "bad")
    return State("Confirmed" if health.ruling == health.finding else "Overruled") if health.ruling else None


class Checks(ListPage):
    model = RotorHealth
    roles = STAFF
    related = ("run__anemometer__model", "run__customer")
    search = ("run__anemometer__serial_number", "run__rotor__serial_number")
    search_hint = "Serial number"
    empty = "A check appears here when a run gets its first signal. Add signals on a run's page."
    filters = (
        Filter("verdict", "Verdict", Verdict.choices),
        Filter("basis", "Basis", Basis.choices),
        Filter("model", "Model", one_of(AnemometerModel), "run__anemometer__model"),
        Filter("customer", "Customer", one_of(Customer), "run__customer"),
        *between_dates("run__performed_on"),
    )
    columns = (
        Column(
            "Anemometer",
            lambda row: Link(str(row.run.anemometer), row.get_absolute_url()),
            "run__anemometer__serial_number",
        ),
        Column("Date", "run__performed_on"),
        Column("Customer", "run__customer__name"),
        Column("Verdict", parts.state_of, "verdict"),
        Column("Basis", "basis"),
        Column("Figure judged (%)", lambda row: parts.percent(row.measure), "measure", number=True),
        Column(charts.FIRST, lambda row: parts.percent(row.first_harmonic), on_page=False),
        Column(charts.THIRD, lambda row: parts.percent(row.third_harmonic), on_page=False),
        Column("Review", _review_state),
        Column("Reason", lambda row: row.reason, on_page=False),
    )

    @classmethod
    def needing_attention(cls, user: Actor) -> QuerySet[Any]:
        """Flagged rotors, until a later check follows or a month has passed since their review."""
        later = RotorHealth.objects.filter(
            run__anemometer=OuterRef("run__anemometer"), run__performed_at__gt=OuterRef("run__performed_at")
        )
        later = later.exclude(Q(verdict=Verdict.NOT_ASSESSABLE) | Q(run__abandoned=True))
        later = later.exclude(run__calibration__status__in=judging.VOID)
        open_still = ~Exists(later) & (Q(ruled_at=None) | Q(ruled_at__gt=timezone.now() - RULINGS_SHOWN_FOR))
        flagged = cls.rows_for(user).filter(
            Q(verdict__in=BROKEN) | Q(verdict=Verdict.SUSPECT, run__abandoned=False)
        )
        return flagged.filter(open_still | Q(held_back=True)).order_by("-held_back", "-run__performed_at")


class CheckPage(DetailPage):
    model = RotorHealth

    def heading(self) -> str:
        return f"{self.record.run.anemometer} on {self.record.run.performed_on}"

    def states(self) -> list[State]:
        return [state for state in (parts.state_of(self.record), _review_state(self.record)) if state]

    def links(self) -> list[Link]:
        actions = [("Confirm or overrule", "rule"), ("Judge again", "again")]
        actions += [("Make it the baseline", "baseline")] * judging.is_sound(self.record)
        links = [Link(text, reverse(f"rotorhealth-{name}", args=[self.record.pk])) for text, name in actions]
        return links if self.user.role in STAFF else []

    @cached_property
    def baseline(self) -> RotorHealth | None:
        return RotorHealth.visible_to(self.user).filter(run=self.record.baseline_id or 0).first()

    def facts(self) -> Facts:
        run = self.record.run
        baseline = self.baseline
        facts = [
            *facts_of(run, ("anemometer", "rotor")),
            parts.run_fact(run, self.user),
            *facts_of(self.record, ["basis"]),
        ]
        facts.append(
            ("Baseline", baseline and Link(str(baseline.run.performed_on), baseline.get_absolute_url()))
        )
        return [fact for fact in (*facts, *facts_of(self.record, ("ruled_by", "ruled_at"))) if fact[1]]

    def sections(self) -> Iterator[Section]:
        health = self.record
        run = self.record.run
        if not verdicts.up_to_date(run) or self._changed_meanwhile():
            yield notice("A worker is taking new input into account, so this verdict may change.", live=True)
        yield notice(health.reason, parts.state_of(health).tone)
        if health.held_back:
            yield notice(HELD_BACK, "bad")
        if health.first_harmonic is not None:
            yield tiles(*parts.tiles(health))
        if health.spectrum:
            yield self._spectrum()
        yield parts.signals_section(run, self.user, 30)
        further = (
            parts.life_section(run.anemometer_id, self.user, 40),
            parts.population_section(run.anemometer.model, self.user, health),
        )
        yield from filter(None, further)

    def _changed_meanwhile(self) -> bool:
        return bool(self.record.stored("inputs") != self.record.inputs)

    def _spectrum(self) -> Section:
        rows = [
            ("This run", self.record.spectrum),
            *([("Baseline", self.baseline.spectrum)] if self.baseline else []),
        ]

        def order(index: int) -> Column:
            return Column(
                str(index + 1),
                lambda row: parts.percent(row[1][index]) if index < len(row[1]) else None,
                number=True,
            )

        table = Table(
            [
                Column("ωᵢ/ω₀ (%), by order", lambda row: row[0]),
                *map(order, range(len(self.record.spectrum))),
            ],
            rows,
        )
        chart = charts.spectrum_chart(self.record, self.baseline)
        return chart_section("Spectrum", chart, table=table, order=20)


class CheckAction(FormPage):
    model = RotorHealth
    roles = STAFF
    form_class: Any = ReasonForm

    def heading(self) -> str:
        return f"{self.title}: {self.record.run.anemometer} on {self.record.run.performed_on}"


class Rule(CheckAction):
    title = "Confirm or overrule"
    form_class = forms.RulingForm

    def introduction(self) -> str:
        return (
            f"The analysis found: {self.record.get_finding_display().lower()}. {self.record.finding_reason}"
        )

    def form_options(self) -> dict[str, Any]:
        return {"initial": {"verdict": self.record.verdict}}

    def perform(self, form: Any) -> Record:
        return verdicts.rule(self.user, self.record, **form.cleaned_data)


class MakeBaseline(CheckAction):
    title = "Make it the baseline"
    button = "Make it the baseline"
    done = "This run is now the baseline."
    intro = "All other runs of this body are compared with it, in place of the earliest healthy one."

    def perform(self, form: Any) -> Record:
        return verdicts.make_baseline(self.user, self.record, **form.cleaned_data)


class JudgeAgain(CheckAction):
    title = "Judge again"
    button = "Judge again"
    intro = (
        "The same signals are judged under today's limits and population. The history keeps the old verdict."
    )

    def perform(self, form: Any) -> Record:
        return verdicts.judge_again(self.user, self.record, **form.cleaned_data)


class EditLimits(FormPage):
    model = AnemometerModel
    roles = STAFF
    form_class = forms.LimitsForm
    done = "Saved."
    intro = (
        "In percent of the mean rate of turning. "
        "The first two apply to a body with a baseline, the others to "
        "one without. Existing verdicts keep the limits that they were made under."
    )

    def heading(self) -> str:
        return f"Harmonic limits of {self.record}"

    def form_options(self) -> dict[str, Any]:
        return {"instance": HarmonicLimits.of(self.record)}

    def perform(self, form: Any) -> Record:
        return services.save(self.user, form.instance)
