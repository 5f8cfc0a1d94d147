from collections.abc import Iterator
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from apps.calibrations.models import Stage
from apps.core.record import Record
from apps.core.roles import SIGNATORIES
from apps.tunnels.models import Tunnel
from apps.web.downloads import download_original
from apps.web.panels import Facts, Section, notice, tiles
from apps.web.tables import Column, Table, itself
from apps.web.values import Link, State
from apps.web.views.base import Page
from apps.web.views.detail import DetailPage
from apps.web.views.edit import FormPage
from apps.web.views.list import Filter, ListPage
from apps.web.views.table_upload import TablePage

from .. import forms
from ..history_table import KIND
from ..models import HistoryImport, ImportStatus
from ..services import imports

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


class Imports(ListPage):
    model = HistoryImport
    title = "Import past results"
    related = ("created_by",)
    intro = (
        "Results from before this software, or from other labs, join each instrument's history. "
        "None gets a certificate."
    )
    empty = "No file yet. Upload a table with serial number, date, slope and offset."
    search = ("name",)
    search_hint = "File name"
    filters = (Filter("status", "Status", ImportStatus.choices),)
    columns = (
        Column("File", itself, "name"),
        Column("Uploaded", "created_at"),
        Column("By", "created_by__username"),
        Column("Rows", "row_count", number=True),
        Column("Status", State.of, "status"),
    )

    def links(self) -> list[Link]:
        return [Link("Upload a file", reverse("historyimport-add"), "primary")]


class Upload(TablePage):
    model = HistoryImport
    title = "Upload past results"
    form_class = forms.ImportForm
    button = "Check the file"
    intro = "Nothing is imported yet: you first see what the file would add. Instruments are added as needed."

    def back(self) -> str:
        return reverse("historyimport-list")

    def form_options(self) -> dict[str, Any]:
        tunnels = Tunnel.objects.all()[:2]
        return {"initial": {"tunnel": tunnels[0].pk} if len(tunnels) == 1 else {}}

    def perform(self, form: Any) -> Record:
        return imports.receive(
            self.user, form.upload, **{name: form.cleaned_data[name] for name in forms.IMPORT_DEFAULTS}
        )


class ImportPage(DetailPage):
    model = HistoryImport
    fields = ("row_count", *forms.IMPORT_DEFAULTS, "created_by", "confirmed_by")

    def states(self) -> list[State]:
        if self.record.status == ImportStatus.READY and not self.record.preview["new_calibration_count"]:
            return [State("Nothing new")]
        return [State.of(self.record)]

    def _link(self, text: str, action: str, style: str = "") -> Link:
        return Link(text, reverse(f"historyimport-{action}", args=[self.record.pk]), style)

    def links(self) -> list[Link]:
        source = self.record
        standing = imports.standing(self.record)
        if source.status == ImportStatus.READY and source.preview["new_calibration_count"]:
            return [self._link("Import…", "confirm", "primary")]
        if source.status == ImportStatus.FAILED:
            return [Link("Upload a corrected file", reverse("historyimport-add"), "primary")]
        if not standing.exists():
            return []
        links = [Link("List its results", f"{reverse('calibration-list')}?history_imports={source.pk}")]
        if self.user.role in SIGNATORIES:
            links += [self._link("Release to the customers", "release")] * standing.filter(
                released_at=None
            ).exists()
            links.append(self._link("Reject all", "reject"))
        return links

    def facts(self) -> Facts:
        return [
            ("Original file", self._link(self.record.name, "file")),
            *(fact for fact in super().facts() if fact[1]),
        ]

    def sections(self) -> Iterator[Section]:
        source = self.record
        if source.status in (ImportStatus.CHECKING, ImportStatus.IMPORTING):
            storing = source.status == ImportStatus.IMPORTING and source.progress_percent >= imports.CHECKED
            context = {
                "label": source.get_status_display(),
                "percent": source.progress_percent,
                "storing": storing,
            }
            yield Section(template="trends/progress.html", context=context, order=0, live=True)
        elif source.problems:
            yield notice("Nothing was imported. Correct these in the file, and upload it again.", "bad")
            yield Section("Problems", Table([Column("Place and cause", itself)], source.problems), order=20)
        else:
            yield from self._preview(source.preview)

    def _summary(self, count: int) -> Section:
        status = self.record.status
        if status == ImportStatus.REJECTED:
            return notice("Its results are rejected, and count for nothing.", "warn")
        if not count and self.record.preview["warnings"]:
            return notice("There is nothing to import. Read the remarks below.", "warn")
        if not count:
            return notice("Every row is stored already, so there is nothing to import.", "good")
        if status == ImportStatus.READY and self.record.preview["warnings"]:
            return notice("Every row can be imported, but read the remarks below first.", "warn")
        if status == ImportStatus.READY:
            return notice("Every row can be imported. Look through what would be added, then import it.")
        hidden = imports.standing(self.record).filter(released_at=None).exists()
        return notice(
            "Imported." + " Customers see these results once a signatory releases them." * hidden, "good"
        )

    def _preview(self, preview: dict[str, Any]) -> Iterator[Section]:
        yield self._summary(preview["new_calibration_count"])
        kinds = ("calibration", "anemometer", "rotor", "customer")
        counts = [(f"New {kind}s", f"{preview[f'new_{kind}_count']:,}", "") for kind in kinds]
        yield tiles(*counts, ("Stored already, or repeated", f"{preview['duplicate_count']:,}", "Left out"))
        if preview["warnings"]:
            yield Section("Worth a look", Table([Column("Remark", itself)], preview["warnings"]), order=15)
        if preview["rows"]:
            read = "; ".join(
                f"“{each['heading']}” as {LABELS[each['field']]}"
                for each in preview["columns"]
                if each["field"]
            )
            yield Section(
                "The first rows",
                Table(ROW_COLUMNS, preview["rows"], hide_empty=True),
                note=f"Read {read}.",
                order=20,
            )
        if added := [(kind.title() + "s", names) for kind in kinds[1:] if (names := preview[f"new_{kind}s"])]:
            columns = (Column("New", lambda row: row[0]), Column("Names", lambda row: row[1]))
            yield Section("New records", Table(columns, added), order=30)


class Confirm(FormPage):
    model = HistoryImport
    form_class = forms.ConfirmImportForm
    button = "Import"

    def form_options(self) -> dict[str, Any]:
        return {"asks": bool(imports.owners_question(self.record))}

    def heading(self) -> str:
        return f"Import {self.record}"

    def introduction(self) -> str:
        count = self.record.preview.get("new_calibration_count", 0)
        return (
            f"Calibrations to add: {count:,}. "
            "They cannot be deleted afterwards, but a signatory can reject them. "
            f"{imports.owners_question(self.record)}"
        ).strip()

    def perform(self, form: Any) -> Record:
        return imports.confirm(self.user, self.record, **form.cleaned_data)


class Release(FormPage):
    model = HistoryImport
    roles = SIGNATORIES
    button = "Release"
    done = "The results are released."
    intro = "Each customer will see their own results from this file, and the trends that follow from them."

    def heading(self) -> str:
        return f"Release the results of {self.record}"

    def introduction(self) -> str:
        return f"{imports.standing_text(self.record)} {self.intro}"

    def perform(self, form: Any) -> Record:
        return imports.release(self.user, self.record)


class Reject(FormPage):
    model = HistoryImport
    roles = SIGNATORIES
    form_class = forms.RejectImportForm
    button = "Reject all"
    destructive = True
    intro = (
        "Rejected results stay in the record but count for nothing. Added instruments stay too. "
        "A customer sees that a released result is rejected, but not why."
    )

    def heading(self) -> str:
        return f"Reject the results of {self.record}"

    def introduction(self) -> str:
        return f"{imports.standing_text(self.record)} {self.intro}"

    def perform(self, form: Any) -> Record:
        return imports.reject(self.user, self.record, **form.cleaned_data)


class Original(Page):
    model = HistoryImport

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return download_original(self.record.file, self.record.name)
