from collections.abc import Iterator

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from apps.anemometry.energy import Wind, annual_energy
from apps.web.forms.base import Form
from apps.web.panels import Facts, Panel, facts_panel
from apps.web.result_panels import folded_if_long
from apps.web.tables import Column, Table, csv_download
from apps.web.values import Link, grouped
from apps.web.views.base import RecordView
from apps.web.views.detail import RecordDetailView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView
from apps.web.views.table_upload import TableUploadView

from .. import charts
from ..filtersets import PowerCurveFilterSet
from ..forms.curves import EditCurveForm, UploadCurveForm
from ..models import AepAssessment, PowerCurve
from ..services import curves
from ..services.outcomes import TYPICAL_MEAN_MPS
from ..tables import PowerCurveTable, seen_by

POINT_COLUMNS = (
    Column("Wind speed (m/s)", "speed_mps", number=True),
    Column("Power (kW)", "power_kw", number=True),
)


class PowerCurveListView(RecordListView[PowerCurve]):
    model = PowerCurve
    table_class = PowerCurveTable
    filterset_class = PowerCurveFilterSet
    intro = (
        "A curve that a customer uploads is private to that customer. Of the lab, only an admin can open it."
    )
    empty_text = "Upload a turbine's power curve to assess its annual energy."


class PowerCurveDetailView(RecordDetailView[PowerCurve]):
    model = PowerCurve
    fields = ("air_density_kgm3", "source")

    def get_actions(self) -> list[Link]:
        export = Link("Export CSV", reverse("powercurve-csv", args=[self.object.pk]))
        assess = Link("Assess at a site", reverse("aepassessment-add", query={"power_curve": self.object.pk}))
        links = [export]
        if self.user.role in AepAssessment.writers and self.object.customer_id in (
            None,
            self.user.customer_id,
        ):
            links.insert(0, assess)
        if curves.may_change(self.user, self.object):
            links += super().get_actions()
        return links

    def get_facts(self) -> Facts:
        aep = annual_energy(self.object.curve, Wind(TYPICAL_MEAN_MPS))
        return [
            ("Rated power (kW)", grouped(self.object.rated_power_kw)),
            (f"AEP at a mean of {TYPICAL_MEAN_MPS} m/s (MWh)", grouped(aep)),
            ("Open to", seen_by(self.object)),
            *super().get_facts(),
        ]

    def get_panels(self) -> Iterator[Panel]:
        yield facts_panel(self.get_facts())
        table = Table(POINT_COLUMNS, self.object.points)
        yield folded_if_long("Points", charts.curve_chart(self.object.curve), table=table, rows="points")


class PowerCurveAddView(TableUploadView[UploadCurveForm]):
    roles = PowerCurve.readers
    title = "Add power curve"
    form_class = UploadCurveForm
    success_message = "Saved."

    def get_return_url(self) -> str:
        return reverse("powercurve-list")

    def form_valid(self, form: UploadCurveForm) -> HttpResponse:
        assert form.upload is not None
        reading = form.upload.reading
        values = form.cleaned_data
        curve = curves.curve_in(reading, values["name"], values["source"], values.get("shared", False))
        curves.save(self.user, curve)
        for note in curves.notes_on(reading):
            messages.info(self.request, note)
        return redirect(curve)


class PowerCurveEditView(RecordEditView[PowerCurve, EditCurveForm]):
    model = PowerCurve
    form_class = EditCurveForm

    def form_valid(self, form: EditCurveForm) -> HttpResponse:
        return redirect(curves.save(self.user, form.instance))


class PowerCurveDeleteView(RecordDeleteView[PowerCurve]):
    model = PowerCurve
    intro = "A curve can be deleted while no assessment rests on it."

    def form_valid(self, form: Form) -> HttpResponse:
        curves.delete(self.user, self.object)
        return redirect(reverse("powercurve-list"))


class PowerCurveCsvView(RecordView[PowerCurve]):
    model = PowerCurve

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return csv_download(self.object.name, POINT_COLUMNS, self.object.points)
