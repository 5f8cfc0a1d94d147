"""The run entry page and the routes behind its script. The server does all reading and fitting."""

import json
import secrets
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from apps import tabular
from apps.anemometry.line import CannotFit
from apps.anemometry.outputs import FREQUENCY, OUTPUTS, Output
from apps.anemometry.rounding import fixed
from apps.core import files, idempotency
from apps.core.errors import KeyReused, errors_by_field
from apps.core.files import uploads
from apps.core.roles import STAFF
from apps.instruments.models import Anemometer, AnemometerModel
from apps.tunnels.models import Tunnel
from apps.web.panels import Panel, notice
from apps.web.values import Link
from apps.web.views.base import RecordView

from .. import charts
from .. import points as rules
from ..forms.entry import EntryForm
from ..forms.fields import DETAIL_FIELDS
from ..models import MAX_POINTS, Calibration, Procedure, Run, RunStatus
from ..panels.results import summary, verdict
from ..services import batches, importing, results, runs, setups


class SavedBefore(Exception):
    """A run was stored from this page, and the page has been changed since."""

    def __init__(self, run: Run, rows: dict[int, dict[str, Any]]) -> None:
        self.run = run
        self.rows = list(rows.values())

    def as_reply(self, form: EntryForm) -> dict[str, Any]:
        changed = ", ".join(form.differences_from(self.run, self.rows)) or "other details"
        return {
            "detail": (
                f"{self.run} of {self.run.anemometer} was saved from this page already. "
                f"These later changes are not saved: {changed}."
            ),
            "saved_url": self.run.get_absolute_url(),
            "new_key": secrets.token_hex(16),
        }


class EntryFormView(RecordView[Run]):
    model = Run
    roles = STAFF

    def post(self, request: HttpRequest) -> HttpResponse:
        form = EntryForm(request.POST, request.FILES, user=self.user)
        form.is_valid()  # A live fit makes do with the fields that are valid so far.
        try:
            return JsonResponse(self.answer(form))
        except SavedBefore as earlier:
            return JsonResponse(earlier.as_reply(form), status=409)
        except rules.PointErrors as error:
            return JsonResponse({"errors": {}, "cells": error.cells}, status=400)
        except ValidationError as error:
            return JsonResponse({"errors": errors_by_field(error), "cells": []}, status=400)

    def answer(self, form: EntryForm) -> dict[str, Any]:
        raise NotImplementedError

    def rows(self, form: EntryForm) -> dict[int, dict[str, Any]]:
        """The grid's filled rows by number, each with the run's air where it has none of its own."""
        try:
            grid = [
                {name: _as_typed(text) for name, text in row.items() if text.strip()}
                for row in json.loads(self.request.POST["points"])
            ]
        except (KeyError, ValueError, TypeError, AttributeError, RecursionError):
            raise ValidationError({"points": "The grid could not be read. Reload the page."}) from None
        if len(grid) > MAX_POINTS:
            raise ValidationError({"points": f"A run has at most {MAX_POINTS} points."})
        rows = {number: form.air() | row for number, row in enumerate(grid, 1) if row}
        errors: dict[str, Any] = {name: form.errors[name] for name in rules.AIR if name in form.errors}
        pitot = [row for row in rows.values() if "dynamic_pressure_pa" in row]
        for name in rules.AIR:
            if pitot and not any(name in row for row in pitot):
                errors.setdefault(name, "Pitot pressures need it, here or for each point.")
        if errors:
            raise ValidationError(errors)
        return rows


def _as_typed(text: str) -> str:
    """In a cell of the grid, a lone comma is the decimal mark."""
    return text.replace(",", ".") if rules.THOUSANDS_OR_DECIMALS.fullmatch(text.strip()) else text


def _output(model: AnemometerModel | None) -> Output:
    return model.output_type if model else FREQUENCY


def _verdict_of(run: Run) -> tuple[str, str]:
    """Its text and tone. A worker may not have fitted the run yet."""
    try:
        result = results.result_of(run) if run.status == RunStatus.QUEUED else run.calibration
    except CannotFit as error:
        return str(error), "bad"
    if result is None:
        return run.error, "bad" if run.error else ""
    text, tone = verdict(result)
    if result.warnings and tone != "bad":
        tone = "warn"
    return " ".join([text, *result.warnings]), tone


def _saved_notice(run: Run) -> Panel:
    """With its verdict, while the instrument is still at hand."""
    text, tone = _verdict_of(run)
    return notice(
        f"{run} of {run.anemometer} is saved. {text}", tone, Link("Open it", run.get_absolute_url())
    )


class RunEntryView(EntryFormView):
    title = "Enter a run"
    template_name = "calibrations/entry.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        facts = {
            "maxPoints": MAX_POINTS,
            "targets": {each.pk: each.target_speeds_mps for each in Procedure.objects.filter(is_active=True)},
            "outputOfModel": dict(AnemometerModel.objects.values_list("pk", "output")),
            "withBudget": list(
                Tunnel.objects.filter(budget_lines__isnull=False).distinct().values_list("pk", flat=True)
            ),
            "columns": {
                key: [asdict(each) for each in rules.quantities(output).values()]
                for key, output in OUTPUTS.items()
            },
        }
        after = self.record_in_query("after", Run)
        return self.render_page(
            form=EntryForm(user=self.user, initial=self._initial(after)),
            facts=facts | {"airOfBatch": list(batches.shared_air(after)) if after else []},
            after=after,
            saved=_saved_notice(after) if after else None,
            no_tunnel=not Tunnel.objects.exists(),
        )

    def _initial(self, after: Run | None) -> dict[str, Any]:
        initial = {
            "key": secrets.token_hex(16),
            "performed_at": timezone.now(),
            "serial_number": self.request.GET.get("serial", ""),
        }
        if len(tunnels := Tunnel.objects.all()[:2]) == 1:
            initial["tunnel"] = tunnels[0].pk
        if last := after or Run.objects.filter(created_by=self.user).order_by("-pk").first():
            initial |= batches.same_bench(last)
        return initial | (batches.same_batch(after) if after else {})

    def answer(self, form: EntryForm) -> dict[str, Any]:
        if form.errors:
            raise ValidationError(form.errors.as_data())
        rows = self.rows(form)
        key = form.cleaned_data["key"]
        try:
            run_id, _ = idempotency.once(
                self.user, key, self._fingerprint(form, rows), lambda: self._store(form, rows).pk
            )
        except KeyReused:
            raise SavedBefore(Run.objects.get(pk=idempotency.first_reply(self.user, key)), rows) from None
        run = Run.objects.get(pk=run_id)
        if self.request.POST.get("then") != "next":
            return {"url": run.get_absolute_url()}
        return {"url": f"{reverse('run-add')}?after={run.pk}"}

    def _fingerprint(self, form: EntryForm, rows: dict[int, dict[str, Any]]) -> str:
        """All that goes into the run, so that no later change is taken for a second click."""
        typed = {name: form.data.get(name, "") for name in (*form.fields, "choices")}
        attached = idempotency.fingerprint("files", self.request.FILES)
        return idempotency.fingerprint("entry", [typed, attached, list(rows.values())])

    def _store(self, form: EntryForm, rows: dict[int, dict[str, Any]]) -> Run:
        given = form.cleaned_data
        anemometer = form.find_or_add_anemometer()
        values = {name: given[name] for name in ("tunnel", "procedure", "performed_at", *DETAIL_FIELDS)}
        if given["rotor"]:
            values["rotor"] = given["rotor"]
        if given["photo"]:
            values["photo"] = files.store(self.user, given["photo"])
        if upload := self.request.FILES.get("file"):
            content = uploads.content_of(upload)
            values |= {
                "source_file": files.store(self.user, content),
                "source_name": files.safe_name(upload.name or ""),
            }
            choices = uploads.parse_choices(self.request.POST.get("choices", ""))
            values["source_edits"] = importing.edits(
                content, anemometer.model, given["tunnel"], choices, list(rows.values())
            )
            if choices:
                importing.remember(given["tunnel"], content, anemometer.model.output_type, choices)
        return runs.create(
            self.user, list(rows.values()), numbers=list(rows), anemometer=anemometer, **values
        )


class EntryLookupView(RecordView[Anemometer]):
    model = Anemometer
    roles = STAFF

    def get(self, request: HttpRequest) -> HttpResponse:
        serial = request.GET.get("serial", "").strip()[:100]
        visible = Anemometer.visible_to(self.user)
        matches = [
            {
                "id": each.pk,
                "output": each.model.output,
                "customer": each.customer_id,
                "text": f"{each.model} of {each.customer}",
            }
            for each in visible.filter(serial_number__iexact=serial).select_related("model", "customer")
        ]
        similar = visible.filter(serial_number__icontains=serial).values_list("serial_number", flat=True)[:10]
        return JsonResponse(
            {"matches": matches, "similar": list(similar), "now": f"{timezone.localtime():%Y-%m-%dT%H:%M}"}
        )


def _outlier(fitted: Calibration) -> dict[str, Any] | None:
    """The point that the fit warns of, for the grid to mark."""
    for point in fitted.points:
        for warning in fitted.warnings:
            if warning.startswith(f"Point {point['position']} is an outlier"):
                return {"point": point["position"], "text": warning}
    return None


class EntryFitView(EntryFormView):
    def answer(self, form: EntryForm) -> dict[str, Any]:
        values = form.cleaned_data
        model = form.anemometer_model()
        output = _output(model)
        points = []
        cells = []
        for number, row in self.rows(form).items():
            point, errors = rules.read_point(row, output)
            point.position = number
            # A row that is still being typed is left out without complaint.
            cells += [(number, name, cause) for name, cause in errors.items() if name in row]
            if not errors:
                points.append(point)
        reply: dict[str, Any] = {"cells": cells, "html": "", "points": {}}
        if not (values.get("tunnel") and values.get("procedure")):
            return reply | {
                "html": format_html('<p class="empty">{}</p>', "Choose the tunnel to see the fit.")
            }
        day = timezone.localdate(values.get("performed_at"))
        stored_model = model if model and model.pk else None
        setup = setups.describe(
            values["tunnel"], values["procedure"], stored_model, day, values.get("performed_at")
        )
        try:
            fitted = results.fit_and_judge(points, output, setup, stored_model, day)
        except CannotFit:
            return reply
        outcomes = [check["passed"] for check in fitted.checks]
        context = {
            "part": summary(fitted, with_warnings=True),
            "problem": fitted.uncertainty_problem,
            "failed": [check["message"] for check in fitted.checks if check["passed"] is False],
            "passed": outcomes.count(True),
            "unchecked": outcomes.count(None),
        }
        return reply | {
            "html": render_to_string("calibrations/live_fit.html", context),
            "outlier": _outlier(fitted),
            "figure": charts.residual_chart(fitted, with_uncertainty=False).figure,
            "points": {
                p["position"]: [fixed(p["reference_speed_mps"], 3), fixed(p["residual_mps"], 3)]
                for p in fitted.points
            },
        }


class EntryReadView(EntryFormView):
    def answer(self, form: EntryForm) -> dict[str, Any]:
        upload = self.request.FILES.get("file")
        text = self.request.POST.get("text", "")
        if not upload and (block := _split(text)) is not None:
            return {"block": block}
        model = form.anemometer_model()
        output = _output(model)
        choices = uploads.parse_choices(self.request.POST.get("choices", ""))
        source = uploads.content_of(upload) if upload else text
        imported = importing.read(
            source,
            output,
            form.cleaned_data.get("tunnel"),
            choices,
            model.pulses_per_revolution if model else None,
        )
        reading = imported.reading
        return {
            "columns": [asdict(column) for column in reading.columns],
            "fields": [
                {"key": each.key, "label": each.label, "units": each.units}
                for each in importing.fields_for(output)
            ],
            "choices": uploads.choices_as_data(imported.choices),
            "rows": [{name: f"{value:.12g}" for name, value in row.items()} for row in imported.rows],
            "problems": reading.problems,
            "notes": imported.notes,
            "sheets": reading.sheets,
            "sheet": reading.sheet,
            "date": reading.date,
        }


def _split(text: str) -> list[list[str]] | None:
    try:
        return tabular.split_paste(text)
    except tabular.TableError as error:
        raise ValidationError({"file": str(error)}) from None
