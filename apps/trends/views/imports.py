from collections.abc import Iterator
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from apps.calibrations.models import Stage
from apps.core.roles import SIGNATORIES
from apps.tunnels.models import Tunnel
from apps.web.downloads import download_original
from apps.web.forms.base import Form
from apps.web.panels import Facts, Panel, facts_panel, notice, tiles
from apps.web.tables import Column, Table, itself
from apps.web.values import Link, State
from apps.web.views.base import RecordView
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import RecordFormView
from apps.web.views.list import RecordListView
from apps.web.views.table_upload import TableUploadView

from .. import forms
from ..filtersets import HistoryImportFilterSet
from ..history_table import KIND
from ..models import HistoryImport, ImportStatus
from ..services import imports
from ..tables import HistoryImportTable

LABELS = {field.key: field.label for field in KIND.fields}
ROW_COLUMNS = (
    Column("Line", "line", number=True),
    *(Column(LABELS[key], key) for key in ("serial_number", "model", "customer")),
    Column(LABELS["performed_on"], lambda row: date.fromisoformat(row["performed_on"])),
    Column("Slope A", "slope", number=True),
    Column("Offset B (m/s)", "offset", number=True),
    Column("Air density (kg/m³)", "air_density_kgm3", number=True),
    *(Column(LABELS[key], key) for key in ("rotor", "laboratory")),
    Column(LABELS["stage"], lambda row: row["stage"] and Stage(row["stage"]).label),
)


class HistoryImportListView(RecordListView[HistoryImport]):
    model = HistoryImport
    table_class = HistoryImportTable
    filterset_class = HistoryImportFilterSet
    title = "Import past results"
    intro = (
        "Results from before this software, or from other labs, join each instrument's history. "
        "None gets a certificate."
    )
    empty_text = "No file yet. Upload a table with serial number, date, slope and offset."

    def get_actions(self) -> list[Link]:
        return [Link("Upload a file", reverse("historyimport-add"), "primary")]


class HistoryImportAddView(TableUploadView[forms.ImportForm]):
    roles = HistoryImport.readers
    title = "Upload past results"
    form_class = forms.ImportForm
    submit_label = "Check the file"
    intro = "Nothing is imported yet: you first see what the file would add. Instruments are added as needed."

    def get_return_url(self) -> str:
        return reverse("historyimport-list")

    def get_initial(self) -> dict[str, Any]:
        tunnels = Tunnel.objects.all()[:2]
        return {"tunnel": tunnels[0].pk} if len(tunnels) == 1 else {}

    def form_valid(self, form: forms.ImportForm) -> HttpResponse:
        assert form.upload is not None
        defaults = {name: form.cleaned_data[name] for name in forms.IMPORT_DEFAULTS}
        return redirect(imports.receive(self.user, form.upload, **defaults))


class HistoryImportDetailView(RecordDetailView[HistoryImport]):
    model = HistoryImport
    fields = ("row_count", *forms.IMPORT_DEFAULTS, "created_by", "confirmed_by")

    def get_states(self) -> list[State]:
        if self.object.status == ImportStatus.READY and not self.object.preview["new_calibration_count"]:
            return [State("Nothing new")]
        return [State.of(ImportStatus(self.object.status))]

    def _link(self, text: str, route: str, style: str = "") -> Link:
        return Link(text, reverse(route, args=[self.object.pk]), style)

    def get_actions(self) -> list[Link]:
        source = self.object
        standing = imports.standing(self.object)
        if source.status == ImportStatus.READY and source.preview["new_calibration_count"]:
            return [self._link("Import…", "historyimport-confirm", "primary")]
        if source.status == ImportStatus.FAILED:
            return [Link("Upload a corrected file", reverse("historyimport-add"), "primary")]
        if not standing.exists():
            return []
        links = [Link("List its results", f"{reverse('calibration-list')}?history_imports={source.pk}")]
        if self.user.role in SIGNATORIES:
            if standing.filter(released_at=None).exists():
                links.append(self._link("Release to the customers", "historyimport-release"))
            links.append(self._link("Reject all", "historyimport-reject"))
        return links

    def get_facts(self) -> Facts:
        return [
            ("Original file", self._link(self.object.name, "historyimport-file")),
            *(fact for fact in super().get_facts() if fact[1]),
        ]

    def get_panels(self) -> Iterator[Panel]:
        source = self.object
        if source.status in (ImportStatus.CHECKING, ImportStatus.IMPORTING):
            storing = source.status == ImportStatus.IMPORTING and source.progress_percent >= imports.CHECKED
            context = {
                "label": source.get_status_display(),
                "percent": source.progress_percent,
                "storing": storing,
            }
            yield Panel(template="trends/progress.html", context=context, live=True)
            yield facts_panel(self.get_facts())
        elif source.problems:
            yield notice("Nothing was imported. Correct these in the file, and upload it again.", "bad")
            yield facts_panel(self.get_facts())
            yield Panel("Problems", Table([Column("Place and cause", itself)], source.problems))
        else:
            yield from self._preview(source.preview)

    def _summary(self, count: int) -> Panel:
        status = self.object.status
        if status == ImportStatus.REJECTED:
            return notice("Its results are rejected, and count for nothing.", "warn")
        if not count and self.object.preview["warnings"]:
            return notice("There is nothing to import. Read the remarks below.", "warn")
        if not count:
            return notice("Every row is stored already, so there is nothing to import.", "good")
        if status == ImportStatus.READY and self.object.preview["warnings"]:
            return notice("Every row can be imported, but read the remarks below first.", "warn")
        if status == ImportStatus.READY:
            return notice("Every row can be imported. Look through what would be added, then import it.")
        if imports.standing(self.object).filter(released_at=None).exists():
            return notice("Imported. Customers see these results once a signatory releases them.", "good")
        return notice("Imported.", "good")

    def _preview(self, preview: dict[str, Any]) -> Iterator[Panel]:
        yield self._summary(preview["new_calibration_count"])
        kinds = ("calibration", "anemometer", "rotor", "customer")
        counts = [(f"New {kind}s", f"{preview[f'new_{kind}_count']:,}", "") for kind in kinds]
        yield tiles(*counts, ("Stored already, or repeated", f"{preview['duplicate_count']:,}", "Left out"))
        yield facts_panel(self.get_facts())
        if preview["warnings"]:
            yield Panel("Worth a look", Table([Column("Remark", itself)], preview["warnings"]))
        if preview["rows"]:
            read = "; ".join(
                f"“{each['heading']}” as {LABELS[each['field']]}"
                for each in preview["columns"]
                if each["field"]
            )
            yield Panel(
                "The first rows",
                Table(ROW_COLUMNS, preview["rows"], hide_empty=True),
                note=f"Read {read}.",
            )
        if added := [(kind.title() + "s", names) for kind in kinds[1:] if (names := preview[f"new_{kind}s"])]:
            columns = (Column("New", lambda row: row[0]), Column("Names", lambda row: row[1]))
            yield Panel("New records", Table(columns, added))


class HistoryImportConfirmView(RecordFormView[HistoryImport, forms.ConfirmImportForm]):
    model = HistoryImport
    form_class = forms.ConfirmImportForm
    submit_label = "Import"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"asks": bool(imports.owners_question(self.object))}

    def get_title(self) -> str:
        return f"Import {self.object}"

    def get_intro(self) -> str:
        count = self.object.preview.get("new_calibration_count", 0)
        return (
            f"Calibrations to add: {count:,}. "
            "They cannot be deleted afterwards, but a signatory can reject them. "
            f"{imports.owners_question(self.object)}"
        ).strip()

    def form_valid(self, form: forms.ConfirmImportForm) -> HttpResponse:
        return redirect(imports.confirm(self.user, self.object, **form.cleaned_data))


class HistoryImportReleaseView(RecordFormView[HistoryImport, Form]):
    model = HistoryImport
    roles = SIGNATORIES
    submit_label = "Release"
    success_message = "The results are released."
    intro = "Each customer will see their own results from this file, and the trends that follow from them."
    form_class = Form

    def get_title(self) -> str:
        return f"Release the results of {self.object}"

    def get_intro(self) -> str:
        return f"{imports.standing_text(self.object)} {self.intro}"

    def form_valid(self, form: Form) -> HttpResponse:
        return redirect(imports.release(self.user, self.object))


class HistoryImportRejectView(RecordFormView[HistoryImport, forms.RejectImportForm]):
    model = HistoryImport
    roles = SIGNATORIES
    form_class = forms.RejectImportForm
    submit_label = "Reject all"
    destructive = True
    intro = (
        "Rejected results stay in the record but count for nothing. Added instruments stay too. "
        "A customer sees that a released result is rejected, but not why."
    )

    def get_title(self) -> str:
        return f"Reject the results of {self.object}"

    def get_intro(self) -> str:
        return f"{imports.standing_text(self.object)} {self.intro}"

    def form_valid(self, form: forms.RejectImportForm) -> HttpResponse:
        return redirect(imports.reject(self.user, self.object, **form.cleaned_data))


class HistoryImportFileView(RecordView[HistoryImport]):
    model = HistoryImport

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return download_original(self.object.file, self.object.name)
