from collections.abc import Iterator
from datetime import datetime
from functools import cached_property, partial
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from apps.anemometry.rounding import decimals_for, fixed
from apps.web.forms.base import Form
from apps.web.panels import (
    Facts,
    Panel,
    chart_panel,
    facts_of,
    facts_panel,
    if_visible,
    notice,
    tiles,
)
from apps.web.tables import Column, Table
from apps.web.values import Figure, Link, State, figure, grouped, plus_minus
from apps.web.views.base import RecordView
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import FormPageView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView

from .. import charts
from ..export import assessment_csv
from ..filtersets import AepAssessmentFilterSet
from ..forms.assessments import AssessmentForm
from ..forms.calibration_choice import NONE_FOUND, Offer, offer
from ..models import AepAssessment, AssessmentStatus
from ..panels.effects import amount, effects_panel
from ..services import assessments
from ..services.comparison import default_curve
from ..services.outcomes import EFFECTS, Row
from ..tables import AepAssessmentTable, main_row


class AepAssessmentListView(RecordListView[AepAssessment]):
    model = AepAssessment
    table_class = AepAssessmentTable
    filterset_class = AepAssessmentFilterSet
    intro = "What it costs in annual energy to use a calibration at a site whose air has another density."
    empty_text = "None yet. Add one here, or from an instrument's page."


class AepAssessmentDetailView(RecordDetailView[AepAssessment]):
    model = AepAssessment

    def get_states(self) -> list[State]:
        return [State.of(AssessmentStatus(self.object.status))]

    def get_actions(self) -> list[Link]:
        again = Link(
            "Vary it",
            f"{reverse('aepassessment-add')}?calibration={self.object.calibration_id}&like={self.object.pk}",
        )
        export = Link("Export CSV", reverse("aepassessment-csv", args=[self.object.pk]))
        return [*[export] * bool(self.object.outcome), again, *super().get_actions()]

    def get_facts(self) -> Facts:
        record = self.object
        calibration = self.object.calibration
        used = self.object.outcome.get("sensitivity", {})

        coverage = " (k = 1)" * bool(used.get("coverage_factor"))

        def coefficient(name: str) -> Figure | float | None:
            spread = used.get(f"{name}_uncertainty")
            return plus_minus(used[name], spread) if spread else used.get(name)

        facts = [
            ("Anemometer", if_visible(calibration.anemometer, self.user)),
            ("Calibration", Link(str(calibration.performed_on), calibration.get_absolute_url())),
            ("Air density at calibration (kg/m³)", figure(record.calibration_air_density_kgm3, 4)),
            ("Air density at the site (kg/m³)", figure(record.site_air_density_kgm3, 4)),
            *facts_of(record, ("altitude_m", "temperature_c", "power_curve", "weibull_shape", "basis")),
            (
                f"dA/dρ, {calibration.output_type.slope_unit} per kg/m³{coverage}",
                coefficient("slope_per_density"),
            ),
            (f"dB/dρ, m/s per kg/m³{coverage}", coefficient("offset_per_density")),
            *facts_of(record, ("price_per_mwh", "customer", "computed_at")),
        ]
        return [fact for fact in facts if fact[1] not in (None, "")]

    def get_panels(self) -> Iterator[Panel]:
        record = self.object
        outcome = self.object.outcome
        if record.status == AssessmentStatus.QUEUED:
            yield notice(
                f"A worker is computing this{' again, so its figures may change' * bool(outcome)}.", live=True
            )
        elif record.error:
            yield notice(record.error, "bad")
        if outcome:
            yield notice(outcome["summary"])
            yield from (notice(text, "warn") for text in outcome["warnings"])
            yield from self._figures(outcome, main_row(record))
        else:
            yield facts_panel(self.get_facts())
        if record.earlier_outcomes:
            columns = (
                Column("Computed", lambda row: datetime.fromisoformat(row["computed_at"])),
                Column("Finding", "summary"),
            )
            note = "The sensitivity has been estimated again since, from other calibrations."
            yield Panel("Earlier figures", Table(columns, record.earlier_outcomes), note=note)

    def _figures(self, outcome: Row, main: Row) -> Iterator[Panel]:
        calibration = self.object.calibration
        aep = grouped(main["aep_mwh"])

        def beside(name: str, calibrated: str) -> str:
            spread = outcome[f"site_{name}_correction_uncertainty"]
            known = (
                f". The correction has u = {fixed(spread, decimals_for(spread))} (k\u00a0=\u00a01)"
                if spread
                else ""
            )
            return f"Calibrated: {calibrated}{known}"

        note = ""
        if outcome["sensitivity"]["coverage_factor"]:
            note = "Each interval is 95 %, from the sensitivity's uncertainty alone."
        yield effects_panel("The three effects", main, self.object.currency, note)
        yield tiles(
            (
                f"Slope for this site, {calibration.output_type.slope_unit}",
                f"{outcome['site_slope']:#.6g}",
                beside("slope", calibration.slope_text),
            ),
            (
                "Offset for this site, m/s",
                f"{outcome['site_offset']:.4f}",
                beside("offset", calibration.offset_text),
            ),
            (
                "Annual energy, MWh",
                aep.text if aep else "",
                f"At {main['mean_speed_mps']:g} m/s and the curve's density",
            ),
        )
        yield facts_panel(self.get_facts())
        columns = (
            Column("Mean wind speed (m/s)", "mean_speed_mps", number=True),
            *(
                Column(f"{name} (%)", partial(amount, effect=key, unit="percent"), number=True)
                for key, name in EFFECTS.items()
            ),
        )
        rows = [
            row
            for row in outcome["by_mean_speed"]
            if row["mean_speed_mps"] % 1 == 0 or row["mean_speed_mps"] in self.object.mean_speeds_mps
        ]
        yield chart_panel(
            "In other wind and air",
            *charts.assessment_charts(self.object),
            table=Table(columns, rows),
        )


class AepAssessmentAddView(FormPageView[AssessmentForm]):
    roles = AepAssessment.readers
    title = "Assess a calibration at a site"
    form_class = AssessmentForm
    submit_label = "Assess"
    template_name = "energy/assess.html"

    def get_return_url(self) -> str:
        return reverse("aepassessment-list")

    @cached_property
    def offer(self) -> Offer:
        return offer(self.user, self.request.POST or self.request.GET, "calibration")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        in_vain = (
            self.request.method == "GET" and self.request.GET.get("serial") and not self.offer.found.exists()
        )
        return super().get_context_data(**kwargs) | ({"none_found": NONE_FOUND if in_vain else ""})

    def get_form_kwargs(self) -> dict[str, Any]:
        query = self.request.POST or self.request.GET
        initial: dict[str, Any] = {
            "calibration": self.offer.chosen[0] if self.offer.chosen else self.offer.found.first(),
            "power_curve": query.get("power_curve") or default_curve(self.user),
        }
        if old := self.record_in_query("like", AepAssessment):
            initial |= {name: old.serializable_value(name) for name in AssessmentForm.Meta.fields[1:]}
            initial["mean_speed_mps"] = old.outcome.get("main_mean_speed_mps", old.mean_speeds_mps[0])
            initial |= {"site_air_density_kgm3": None} if old.altitude_m is not None else {}
            initial |= {"calibration_air_density_kgm3": None} if old.calibration.air_density_kgm3 else {}
        return super().get_form_kwargs() | ({"calibrations": self.offer.calibrations, "initial": initial})

    def form_valid(self, form: AssessmentForm) -> HttpResponse:
        form.instance.mean_speeds_mps = [form.cleaned_data["mean_speed_mps"]]
        return redirect(assessments.create(self.user, form.instance))


class AepAssessmentDeleteView(RecordDeleteView[AepAssessment]):
    model = AepAssessment
    intro = "The calibration and the power curve stay."

    def form_valid(self, form: Form) -> HttpResponse:
        assessments.delete(self.user, self.object)
        return redirect(reverse("aepassessment-list"))


class AepAssessmentCsvView(RecordView[AepAssessment]):
    model = AepAssessment

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return assessment_csv(self.object)
