"""The forms that send, release and set aside a test, and that state a tunnel's turbulence."""

from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from apps.core import services
from apps.core.roles import SIGNATORIES, STAFF
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel
from apps.web.downloads import download_original
from apps.web.forms.base import Form
from apps.web.values import Link
from apps.web.views.base import RecordView
from apps.web.views.edit import FormPageView, RecordFormView
from apps.web.views.table_upload import TableUploadView

from .. import figures, forms
from ..models import DynamicKind, DynamicTest, TunnelTurbulence
from ..services import records

UploadFormT = TypeVar("UploadFormT", bound=forms.UploadForm)

HOW_TO_STEP = (
    "Hold the rotor in a steady wind, start recording, and let it go. Give it a few seconds at full speed, "
    "stop it, and repeat: ten releases in one file give the distance constant to about 1 %."
)


class DynamicTestAddView(FormPageView[UploadFormT]):
    roles = STAFF
    validates_before_lock = True
    submit_label = "Send and fit"
    max_body_bytes = records.MAX_REQUEST_BYTES
    kind = DynamicKind.STEP
    # A link to the form for the other kind of file.
    other_form_text = ""
    other_form_route = ""

    def get_return_url(self) -> str:
        origin = self.record_in_query("anemometer", Anemometer)
        return str(origin.get_absolute_url()) if origin else reverse("dynamictest-list")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        links = []
        if self.other_form_route:
            links.append(Link(self.other_form_text, reverse(self.other_form_route, query=self.request.GET)))
        return super().get_context_data(links=links, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {
            "performed_on": timezone.localdate(),
            "anemometer": self.request.GET.get("anemometer"),
        }

    def do_slow_work(self, form: UploadFormT) -> None:
        self.received = form.receive(self.kind)

    def form_valid(self, form: UploadFormT) -> HttpResponse:
        test = records.attach(self.received)
        if test.repeated:
            messages.info(self.request, "This test was stored already, so it was not added again.")
        return redirect(test)


class StepTableAddView(DynamicTestAddView[forms.StepTableForm], TableUploadView[forms.StepTableForm]):
    title = "Add a step test from a table"
    form_class = forms.StepTableForm
    intro = HOW_TO_STEP
    other_form_text = "I have a recording of the pulses"
    other_form_route = "dynamictest-add-pulses"


class StepPulsesAddView(DynamicTestAddView[forms.StepPulsesForm]):
    title = "Add a step test from pulses"
    form_class = forms.StepPulsesForm
    intro = HOW_TO_STEP
    other_form_text = "I have a table of the output"
    other_form_route = "dynamictest-add-step"


class TiltTestAddView(DynamicTestAddView[forms.TiltForm], TableUploadView[forms.TiltForm]):
    title = "Add a tilt test"
    form_class = forms.TiltForm
    kind = DynamicKind.TILT
    intro = (
        "Read the anemometer at five or more angles to both sides, in one steady wind. "
        "An angle is positive when the wind meets the rotor from below, as when its top leans downwind."
    )


class DynamicTestFileView(RecordView[DynamicTest]):
    model = DynamicTest
    roles = STAFF

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return download_original(self.object.file, self.object.file_name)


class DynamicTestReleaseView(RecordFormView[DynamicTest, Form]):
    model = DynamicTest
    roles = SIGNATORIES
    submit_label = "Release"
    success_message = "The customer can now see this test."
    form_class = Form

    def get_title(self) -> str:
        return f"Release the {self.object.kind} test of {self.object.anemometer}"

    def get_intro(self) -> str:
        test = self.object
        found = (
            ("ℓ₀ (m)", test.distance_constant_m, test.distance_constant_uncertainty_m),
            ("μ₁", test.mu1, test.mu1_uncertainty),
            ("μ₂", test.mu2, test.mu2_uncertainty),
        )
        results = [
            f"{name} = {figures.plus_minus(value, u)}" for name, value, u in found if value is not None
        ]
        text = f"{test.customer} will see the test of {test.performed_on} and its charts."
        sentences = [
            records.earlier_owner_caution(test),
            text,
            *(f"{each}." for each in results),
            *test.warnings,
        ]
        return " ".join(filter(None, sentences))

    def form_valid(self, form: Form) -> HttpResponse:
        return redirect(records.release(self.user, self.object))


class DynamicTestSetAsideView(RecordFormView[DynamicTest, forms.SetAsideForm]):
    model = DynamicTest
    roles = STAFF
    form_class = forms.SetAsideForm
    submit_label = "Set aside"
    destructive = True
    intro = "It stays in the record, but the instrument no longer takes constants from it."

    def get_title(self) -> str:
        return f"Set aside the {self.object.kind} test of {self.object.anemometer}"

    def form_valid(self, form: forms.SetAsideForm) -> HttpResponse:
        return redirect(records.set_aside(self.user, self.object, **form.cleaned_data))


class TunnelTurbulenceView(RecordFormView[Tunnel, forms.TurbulenceForm]):
    model = Tunnel
    roles = STAFF
    form_class = forms.TurbulenceForm
    success_message = "Saved."
    intro = (
        "It gives the estimate of overspeeding on a calibration's page. "
        "It enters results only through a line in the budget."
    )

    def get_title(self) -> str:
        return f"Turbulence of {self.object}"

    def get_form_kwargs(self) -> dict[str, Any]:
        stated = TunnelTurbulence.visible_to(self.user).filter(tunnel=self.object).first()
        return super().get_form_kwargs() | {"instance": stated or TunnelTurbulence(tunnel=self.object)}

    def form_valid(self, form: forms.TurbulenceForm) -> HttpResponse:
        return redirect(services.save(self.user, form.instance))
