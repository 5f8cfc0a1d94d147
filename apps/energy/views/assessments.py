from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property, partial
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from apps.anemometry.rounding import decimals_for, fixed
from apps.core.record import Record
from apps.core.roles import Actor
from apps.web.panels import Facts, Section, chart_section, facts_of, notice, tiles
from apps.web.tables import Column, Table, itself
from apps.web.values import Figure, Link, State, figure, grouped, plus_minus
from apps.web.views.base import Page
from apps.web.views.detail import DetailPage
from apps.web.views.edit import DeletePage, FormPage
from apps.web.views.list import Filter, ListPage, one_of

from .. import charts, forms
from ..export import assessment_csv
from ..models import AepAssessment, AssessmentStatus, PowerCurve
from ..services import assessments
from ..services.comparison import default_curve
from ..services.outcomes import EFFECTS, Row
from .effects import amount, effects_section


def main_row(assessment: AepAssessment) -> Row:
    outcome = assessment.outcome
    return next(
        (
            row
            for row in outcome.get("results", ())
            if row["mean_speed_mps"] == outcome["main_mean_speed_mps"]
        ),
        {},
    )


class Assessments(ListPage):
    model = AepAssessment
    related = ("calibration__anemometer", "power_curve")
    cards = True
    intro = "What it costs in annual energy to use a calibration at a site whose air has another density."
    empty = "None yet. Add one here, or from an instrument's page."
    search = ("calibration__anemometer__serial_number", "site_name")
    search_hint = "Serial number or site"
    filters = (
        Filter("power_curve", "Power curve", one_of(PowerCurve)),
        Filter("anemometer", "", lookup="calibration__anemometer"),
    )
    columns: Sequence[Column] = (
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
        Column("Status", State.of, "status"),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return (
            super()
            .rows_for(user)
            .defer("earlier_outcomes", "calibration__points", "calibration__band", "power_curve__points")
        )


class AssessmentPage(DetailPage):
    model = AepAssessment

    def states(self) -> list[State]:
        return [State.of(self.record)]

    def links(self) -> list[Link]:
        again = Link(
            "Vary it",
            f"{reverse('aepassessment-add')}?calibration={self.record.calibration_id}&like={self.record.pk}",
        )
        export = Link("Export CSV", reverse("aepassessment-csv", args=[self.record.pk]))
        return [*[export] * bool(self.record.outcome), again, *super().links()]

    def facts(self) -> Facts:
        record = self.record
        calibration = self.record.calibration
        used = self.record.outcome.get("sensitivity", {})

        coverage = " (k = 1)" * bool(used.get("coverage_factor"))

        def coefficient(name: str) -> Figure | float | None:
            spread = used.get(f"{name}_uncertainty")
            return plus_minus(used[name], spread) if spread else used.get(name)

        facts = [
            ("Anemometer", self.if_visible(calibration.anemometer)),
            ("Calibration", Link(str(calibration.performed_on), calibration.get_absolute_url())),
            ("Air density at calibration (kg/m³)", figure(record.calibration_air_density_kgm3, 4)),
            ("Air density at the site (kg/m³)", figure(record.site_air_density_kgm3, 4)),
            *facts_of(record, ("altitude_m", "temperature_c", "power_curve", "weibull_shape", "basis")),
            (f"dA/dρ, {calibration.signal.slope_unit} per kg/m³{coverage}", coefficient("slope_per_density")),
            (f"dB/dρ, m/s per kg/m³{coverage}", coefficient("offset_per_density")),
            *facts_of(record, ("price_per_mwh", "customer", "computed_at")),
        ]
        return [fact for fact in facts if fact[1] not in (None, "")]

    def sections(self) -> Iterator[Section]:
        record = self.record
        outcome = self.record.outcome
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
        if record.earlier_outcomes:
            columns = (
                Column("Computed", lambda row: datetime.fromisoformat(row["computed_at"])),
                Column("Finding", "summary"),
            )
            note = "The sensitivity has been estimated again since, from other calibrations."
            yield Section("Earlier figures", Table(columns, record.earlier_outcomes), note=note)

    def _figures(self, outcome: Row, main: Row) -> Iterator[Section]:
        calibration = self.record.calibration
        aep = grouped(main["aep_mwh"])

        def beside(name: str, calibrated: str) -> str:
            spread = outcome[f"site_{name}_correction_uncertainty"]
            known = (
                f". The correction has u = {fixed(spread, decimals_for(spread))} (k\u00a0=\u00a01)"
                if spread
                else ""
            )
            return f"Calibrated: {calibrated}{known}"

        yield tiles(
            (
                f"Slope for this site, {calibration.signal.slope_unit}",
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
        note = "Each interval is 95 %, from the sensitivity's uncertainty alone." * bool(
            outcome["sensitivity"]["coverage_factor"]
        )
        yield effects_section("The three effects", main, self.record.currency, note, 4)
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
            if row["mean_speed_mps"] % 1 == 0 or row["mean_speed_mps"] in self.record.mean_speeds_mps
        ]
        yield chart_section(
            "In other wind and air",
            *charts.assessment_charts(self.record),
            table=Table(columns, rows),
            order=20,
        )


class Add(FormPage):
    model = AepAssessment
    title = "Assess a calibration at a site"
    form_class = forms.AssessmentForm
    button = "Assess"
    template = "energy/assess.html"

    def back(self) -> str:
        return reverse("aepassessment-list")

    @cached_property
    def offer(self) -> forms.Offer:
        return forms.offer(self.user, self.request.POST or self.request.GET, "calibration")

    def context(self) -> dict[str, Any]:
        in_vain = (
            self.request.method == "GET" and self.request.GET.get("serial") and not self.offer.found.exists()
        )
        return {"none_found": forms.NONE_FOUND if in_vain else ""}

    def form_options(self) -> dict[str, Any]:
        query = self.request.POST or self.request.GET
        initial: dict[str, Any] = {
            "calibration": self.offer.chosen[0] if self.offer.chosen else self.offer.found.first(),
            "power_curve": query.get("power_curve") or default_curve(self.user),
        }
        if old := self.asked_for("like", AepAssessment):
            initial |= {name: old.serializable_value(name) for name in forms.AssessmentForm.Meta.fields[1:]}
            initial["mean_speed_mps"] = old.outcome.get("main_mean_speed_mps", old.mean_speeds_mps[0])
            initial |= {"site_air_density_kgm3": None} if old.altitude_m is not None else {}
            initial |= {"calibration_air_density_kgm3": None} if old.calibration.air_density_kgm3 else {}
        return {"calibrations": self.offer.calibrations, "initial": initial}

    def perform(self, form: Any) -> Record:
        form.instance.mean_speeds_mps = [form.cleaned_data["mean_speed_mps"]]
        return assessments.create(self.user, form.instance)


class Delete(DeletePage):
    model = AepAssessment
    intro = "The calibration and the power curve stay."

    def perform(self, form: Any) -> str:
        assessments.delete(self.user, self.record)
        return reverse("aepassessment-list")


class Export(Page):
    model = AepAssessment

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return assessment_csv(self.record)
