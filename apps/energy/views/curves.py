from collections.abc import Iterator, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from apps.anemometry.energy import Wind, annual_energy
from apps.core.record import Record
from apps.core.roles import Actor
from apps.web.panels import Facts, Section
from apps.web.result_panels import folded_if_long
from apps.web.tables import Column, Table, csv_download, itself
from apps.web.values import Link, figure, grouped
from apps.web.views.base import Page
from apps.web.views.detail import DetailPage
from apps.web.views.edit import DeletePage, EditPage
from apps.web.views.list import ListPage
from apps.web.views.table_upload import TablePage

from .. import charts, forms
from ..models import AepAssessment, PowerCurve
from ..services import curves
from ..services.outcomes import TYPICAL_MEAN_MPS

POINT_COLUMNS = (
    Column("Wind speed (m/s)", "speed_mps", number=True),
    Column("Power (kW)", "power_kw", number=True),
)


def seen_by(curve: PowerCurve) -> str:
    return f"Private to {curve.customer}" if curve.customer else "Everyone" if curve.shared else "The lab"


class Curves(ListPage):
    model = PowerCurve
    related = ("customer",)
    cards = True
    search = ("name", "source")
    search_hint = "Name"
    intro = (
        "A curve that a customer uploads is private to that customer. Of the lab, only an admin can open it."
    )
    empty = "Upload a turbine's power curve to assess its annual energy."

    @classmethod
    def columns_for(cls, user: Actor) -> Sequence[Column]:
        return (
            Column("Name", itself, "name"),
            Column("Rated power (kW)", lambda row: grouped(row.rated_power_kw), number=True),
            Column("From (m/s)", lambda row: figure(row.points[0]["speed_mps"], 1), number=True),
            Column("To (m/s)", lambda row: figure(row.points[-1]["speed_mps"], 1), number=True),
            Column("Air density (kg/m³)", "air_density_kgm3", number=True),
            Column("Open to", seen_by),
            Column("Source", "source"),
        )


class CurvePage(DetailPage):
    model = PowerCurve
    fields = ("air_density_kgm3", "source")

    def links(self) -> list[Link]:
        export = Link("Export CSV", reverse("powercurve-csv", args=[self.record.pk]))
        assess = Link("Assess at a site", reverse("aepassessment-add", query={"power_curve": self.record.pk}))
        usable = self.user.role in AepAssessment.writers and self.record.customer_id in (
            None,
            self.user.customer_id,
        )
        return [
            *[assess] * usable,
            export,
            *(super().links() if curves.may_change(self.user, self.record) else ()),
        ]

    def facts(self) -> Facts:
        aep = annual_energy(self.record.curve, Wind(TYPICAL_MEAN_MPS))
        return [
            ("Rated power (kW)", grouped(self.record.rated_power_kw)),
            (f"AEP at a mean of {TYPICAL_MEAN_MPS} m/s (MWh)", grouped(aep)),
            ("Open to", seen_by(self.record)),
            *super().facts(),
        ]

    def sections(self) -> Iterator[Section]:
        table = Table(POINT_COLUMNS, self.record.points)
        yield folded_if_long("Points", charts.curve_chart(self.record.curve), table=table, rows="points")


class Upload(TablePage):
    model = PowerCurve
    title = "Add power curve"
    form_class = forms.UploadCurveForm
    done = "Saved."

    def back(self) -> str:
        return reverse("powercurve-list")

    def perform(self, form: Any) -> Record:
        values = {name: value for name, value in form.cleaned_data.items() if name != "file"}
        curve = curves.save(self.user, PowerCurve(**values, points=curves.points_of(form.upload.reading)))
        for note in form.upload.reading.notes:
            messages.info(self.request, note)
        return curve


class Edit(EditPage):
    model = PowerCurve
    form_class = forms.EditCurveForm

    def perform(self, form: Any) -> Record:
        return curves.save(self.user, form.instance)


class Delete(DeletePage):
    model = PowerCurve
    intro = "A curve can be deleted while no assessment rests on it."

    def perform(self, form: Any) -> str:
        curves.delete(self.user, self.record)
        return reverse("powercurve-list")


class Export(Page):
    model = PowerCurve

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return csv_download(self.record.name, POINT_COLUMNS, self.record.points)
