from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.accounts.services import outbox
from apps.anemometry.rotor import Analysis
from apps.calibrations.models import Run
from apps.core.errors import errors_by_field
from apps.core.roles import STAFF
from apps.tabular.signals import MAX_SIGNAL_BYTES
from apps.web.downloads import download_original
from apps.web.forms.base import ReasonForm
from apps.web.panels import Facts, Panel, chart_panel, facts_of, facts_panel, notice
from apps.web.values import Link, State, figure
from apps.web.views.base import RecordView
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import RecordFormView

from .. import charts, forms
from ..models import Signal, SignalKind, SignalStatus
from ..panels import checks
from ..panels.signals import harmonics_panel
from ..services import signals
from ..tables import verdict_state


class RunSignalsView(RecordView[Run]):
    model = Run
    roles = STAFF
    template_name = "diagnostics/upload.html"
    max_body_bytes = signals.MAX_REQUEST_BYTES

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        run = self.object
        points = run.calibration.points if run.calibration else []
        speeds = sorted(point["reference_speed_mps"] for point in points)
        return self.render_page(
            title=f"Add signals to run {run.pk} of {run.anemometer}",
            run=run,
            kinds=SignalKind.choices,
            speeds=[f"{speed:.2f}" for speed in speeds],
            max_bytes=MAX_SIGNAL_BYTES,
        )

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        """One file at a time, so that each has its own progress and its own error."""
        run = self.object
        form = forms.SignalForm(request.POST, request.FILES, user=self.user)
        try:
            if not form.is_valid():
                raise ValidationError(form.errors.as_data())
            signal = signals.receive(self.user, run, origin=outbox.origin_of(request), **form.cleaned_data)
            stored = signals.attach(signal)
        except ValidationError as error:
            labels = {name: f"{form[name].label}: " for name in form.fields}
            texts = [
                labels.get(name, "") + " ".join(causes) for name, causes in errors_by_field(error).items()
            ]
            return JsonResponse({"detail": " ".join(texts)}, status=400)
        if stored.repeated:
            messages.info(request, f"The signal {stored} was stored already, so it was not added again.")
        return JsonResponse({"repeated": stored.repeated}, status=201)


class SignalDetailView(RecordDetailView[Signal]):
    model = Signal

    def get_title(self) -> str:
        return f"{self.object.run.anemometer} {self.object}"

    def get_states(self) -> list[State]:
        return [State.of(SignalStatus(self.object.status))]

    def get_actions(self) -> list[Link]:
        if self.user.role not in STAFF:
            return []
        links = [Link("Download the original", reverse("signal-file", args=[self.object.pk]))]
        if not self.object.set_aside_reason:
            links.append(self._read_again_link())
            links.append(Link("Set aside", reverse("signal-set-aside", args=[self.object.pk])))
        return links

    def _read_again_link(self) -> Link:
        style = "primary" if self.object.status == SignalStatus.FAILED else ""
        return Link("Read again", reverse("signal-read-again", args=[self.object.pk]), style=style)

    def get_facts(self) -> Facts:
        signal = self.object
        health = signal.run.health
        facts = [
            ("Rotor check", Link(verdict_state(health).text, health.get_absolute_url())),
            ("Rotation frequency (Hz)", figure(signal.analysis.get("rotation_frequency_hz"), 4)),
            ("Turns used", signal.analysis.get("turns")),
            *facts_of(signal, ["pulses_per_revolution"]),
            checks.run_fact(signal.run, self.user),
            *facts_of(
                signal, ("kind", "file_name", "analysed_rate_hz", "channel", "created_by", "set_aside_reason")
            ),
        ]
        return [(label, value) for label, value in facts if value]

    def get_panels(self) -> Iterator[Panel]:
        signal = self.object
        if signal.status == SignalStatus.QUEUED:
            yield notice("The file is stored, and a worker is analysing it.", live=True)
        if signal.error:
            yield notice(signal.error, "bad")
        yield from (notice(warning, "warn") for warning in signal.warnings)
        yield facts_panel(self.get_facts())
        if raw := charts.raw_charts(signal):
            yield chart_panel("Raw signal", *raw)
        if signal.analysis and (analysis := Analysis.from_data(signal.analysis)).harmonics:
            yield harmonics_panel(analysis)


class SignalFileView(RecordView[Signal]):
    model = Signal
    roles = STAFF

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return download_original(self.object.file, self.object.file_name)


class SignalReadAgainView(RecordFormView[Signal, forms.ReadingForm]):
    model = Signal
    roles = STAFF
    form_class = forms.ReadingForm
    submit_label = "Read again"

    def get_title(self) -> str:
        return f"Read the signal {self.object} again"

    def get_intro(self) -> str:
        effect = "The stored file is read again as a new signal, which replaces the one at this wind speed."
        return f"{self.object.error} {effect}".strip()

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.object, name) for name in forms.READING_FIELDS}

    def form_valid(self, form: forms.ReadingForm) -> HttpResponse:
        origin = outbox.origin_of(self.request)
        return redirect(signals.read_again(self.user, self.object, origin, **form.cleaned_data))


class SignalSetAsideView(RecordFormView[Signal, ReasonForm]):
    model = Signal
    roles = STAFF
    form_class = ReasonForm
    submit_label = "Set aside"
    destructive = True
    intro = (
        "It stays in the record, and the rotor is judged again without it. "
        "Someone other than you must then approve the run."
    )

    def get_title(self) -> str:
        return f"Set aside the signal {self.object}"

    def form_valid(self, form: ReasonForm) -> HttpResponse:
        return redirect(signals.set_aside(self.user, self.object, **form.cleaned_data).run)
