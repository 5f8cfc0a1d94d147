from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.core import services
from apps.core.roles import STAFF, Role
from apps.instruments.models import AnemometerModel
from apps.web.forms.base import ReasonForm
from apps.web.panels import Facts, Panel, facts_of, facts_panel, notice
from apps.web.values import Link, State
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import RecordFormView
from apps.web.views.list import RecordListView

from .. import forms
from ..filtersets import RotorHealthFilterSet
from ..models import HarmonicLimits, RotorHealth
from ..panels import checks
from ..services import judging, verdicts
from ..tables import RotorHealthTable, review_state, verdict_state

STANDS = "The finding stands until it is confirmed or overruled. After the certificate, a signatory decides."
HELD_BACK = (
    "This verdict came after the certificate was issued. The customer sees it once it is confirmed or "
    "overruled. A signatory should decide whether to amend or withdraw the certificate."
)


class RotorHealthListView(RecordListView[RotorHealth]):
    model = RotorHealth
    table_class = RotorHealthTable
    filterset_class = RotorHealthFilterSet
    roles = STAFF
    empty_text = "A check appears here when a run gets its first signal. Add signals on a run's page."


class RotorHealthDetailView(RecordDetailView[RotorHealth]):
    model = RotorHealth

    def get_title(self) -> str:
        return f"{self.object.run.anemometer} on {self.object.run.performed_on}"

    def get_states(self) -> list[State]:
        states = [verdict_state(self.object)]
        review = review_state(self.object)
        # A result that nobody has reviewed is not for the customer.
        if review and (self.user.role != Role.CUSTOMER or not self.object.later_analysis):
            states.append(review)
        return states

    def get_actions(self) -> list[Link]:
        if self.user.role not in STAFF:
            return []
        links = [
            Link("Confirm or overrule", reverse("rotorhealth-rule", args=[self.object.pk])),
            Link("Judge again", reverse("rotorhealth-again", args=[self.object.pk])),
        ]
        if judging.may_be_chosen(self.object):
            links.append(Link("Make it the baseline", reverse("rotorhealth-baseline", args=[self.object.pk])))
        return links

    @cached_property
    def baseline(self) -> RotorHealth | None:
        return RotorHealth.visible_to(self.user).filter(run=self.object.baseline_id or 0).first()

    def get_facts(self) -> Facts:
        run = self.object.run
        facts = facts_of(run, ["anemometer", "rotor"])
        facts.append(checks.run_fact(run, self.user))
        facts += facts_of(self.object, ["basis"])
        if self.baseline:
            facts.append(
                ("Baseline", Link(str(self.baseline.run.performed_on), self.baseline.get_absolute_url()))
            )
        if self.object.yaw_change_deg is not None:
            facts.append(("Change of yaw", f"{round(self.object.yaw_change_deg)}°, or 120° more or less"))
        facts += facts_of(self.object, ["ruled_by", "ruled_at"])
        return [(label, value) for label, value in facts if value]

    def get_panels(self) -> Iterator[Panel]:
        health = self.object
        run = self.object.run
        if not verdicts.up_to_date(run) or self._changed_meanwhile():
            yield notice("A worker is taking new input into account, so this verdict may change.", live=True)
        yield notice(health.reason, "warn" if health.needs_baseline else verdict_state(health).tone)
        if health.held_back:
            yield notice(HELD_BACK, "bad")
        if health.later_analysis and self.user.role != Role.CUSTOMER:
            yield notice(f"{health.later_analysis} {STANDS}", "warn")
        if health.first_harmonic is not None:
            yield checks.figures_panel(health)
        yield facts_panel(self.get_facts())
        if health.spectrum:
            yield checks.spectrum_panel(health, self.baseline)
        yield checks.signals_panel(run, self.user)
        if life := checks.life_panel(run.anemometer_id, self.user):
            yield life
        if population := checks.population_panel(run.anemometer.model, self.user, health):
            yield population

    def _changed_meanwhile(self) -> bool:
        return bool(self.object.stored("inputs") != self.object.inputs)


class RotorHealthActionView(RecordFormView[RotorHealth, ReasonForm]):
    model = RotorHealth
    roles = STAFF
    form_class = ReasonForm

    def get_title(self) -> str:
        return f"{self.title}: {self.object.run.anemometer} on {self.object.run.performed_on}"


class RotorHealthRuleView(RotorHealthActionView):
    title = "Confirm or overrule"
    form_class = forms.RulingForm

    def get_intro(self) -> str:
        health = self.object
        found = f"The analysis found: {health.get_finding_display().lower()}. {health.finding_reason}"
        return f"{found} {health.later_analysis}".strip()

    def get_initial(self) -> dict[str, Any]:
        return {"verdict": self.object.verdict}

    def form_valid(self, form: ReasonForm) -> HttpResponse:
        return redirect(verdicts.rule(self.user, self.object, **form.cleaned_data))


class RotorHealthBaselineView(RotorHealthActionView):
    title = "Make it the baseline"
    submit_label = "Make it the baseline"
    success_message = "This run is now the baseline."
    intro = (
        "The other runs of this body are compared with it, in place of the earliest healthy one. "
        "Inspect the rotor first: damage that it has in this run will not show as a change."
    )

    def form_valid(self, form: ReasonForm) -> HttpResponse:
        return redirect(verdicts.make_baseline(self.user, self.object, **form.cleaned_data))


class RotorHealthJudgeAgainView(RotorHealthActionView):
    title = "Judge again"
    submit_label = "Judge again"
    intro = (
        "The same signals are judged under today's limits and population. The history keeps the old verdict."
    )

    def form_valid(self, form: ReasonForm) -> HttpResponse:
        return redirect(verdicts.judge_again(self.user, self.object, **form.cleaned_data))


class AnemometerModelLimitsView(RecordFormView[AnemometerModel, forms.LimitsForm]):
    model = AnemometerModel
    roles = STAFF
    form_class = forms.LimitsForm
    success_message = "Saved."
    intro = (
        "In percent of the mean rate of turning. The first two apply to a body with a baseline, the others "
        "to one without. Existing verdicts keep the limits that they were made under."
    )

    def get_title(self) -> str:
        return f"Harmonic limits of {self.object}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": HarmonicLimits.of(self.object)}

    def form_valid(self, form: forms.LimitsForm) -> HttpResponse:
        return redirect(services.save(self.user, form.instance))
