"""The forms that send, release and set aside a test, and that state a tunnel's turbulence."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils import timezone

from apps.core import services
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF, Roles
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel
from apps.web.downloads import download_original
from apps.web.forms.base import ReasonForm
from apps.web.values import Link
from apps.web.views.base import Page
from apps.web.views.edit import FormPage
from apps.web.views.table_upload import TablePage

from .. import forms
from ..models import DynamicKind, DynamicTest, TunnelTurbulence
from ..services import records
from . import parts

HOW_TO_STEP = (
    "Hold the rotor in a steady wind, start recording, and let it go. Give it a few seconds at full speed, "
    "stop it, and repeat: ten releases in one file give the distance constant to about 1 %."
)


class AddTest(FormPage):
    roles: Roles | None = STAFF
    locks = False
    button = "Send and fit"
    max_body_bytes = records.MAX_REQUEST_BYTES
    kind = DynamicKind.STEP
    # The text and the route of the form for the other kind of file.
    other: tuple[str, str] | None = None

    def back(self) -> str:
        origin = self.asked_for("anemometer", Anemometer)
        return str(origin.get_absolute_url()) if origin else reverse("dynamictest-list")

    def context(self) -> dict[str, Any]:
        query = self.request.GET.urlencode()
        return {"links": [Link(self.other[0], f"{reverse(self.other[1])}?{query}")] if self.other else []}

    def form_options(self) -> dict[str, Any]:
        return {
            "initial": {
                "performed_on": timezone.localdate(),
                "anemometer": self.request.GET.get("anemometer"),
            }
        }

    def file_of(self, form: Any) -> tuple[Any, ...]:
        return form.upload.name, form.upload.content, form.upload.choices, form.upload.reading

    def prepare(self, form: Any) -> None:
        self.received = records.receive(self.user, *self.file_of(form), kind=self.kind, **form.values)

    def perform(self, form: Any) -> Record:
        test = records.attach(self.received)
        if test.repeated:
            messages.info(self.request, "This test was stored already, so it was not added again.")
        return test


class AddStepTable(AddTest, TablePage):
    title = "Add a step test from a table"
    form_class = forms.StepTableForm
    intro = HOW_TO_STEP
    other = "I have a recording of the pulses", "dynamictest-add-pulses"


class AddStepPulses(AddTest):
    title = "Add a step test from pulses"
    form_class = forms.StepPulsesForm
    intro = HOW_TO_STEP
    other = "I have a table of the output", "dynamictest-add-step"

    def file_of(self, form: Any) -> tuple[Any, ...]:
        return tuple(form.cleaned_data["file"])


class AddTilt(AddTest, TablePage):
    title = "Add a tilt test"
    form_class = forms.TiltForm
    kind = DynamicKind.TILT
    intro = (
        "Read the anemometer at five or more angles to both sides, in one steady wind. "
        "An angle is positive when the wind meets the rotor from below, as when its top leans downwind."
    )


class Original(Page):
    model = DynamicTest
    roles = STAFF

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return download_original(self.record.file, self.record.file_name)


class Release(FormPage):
    model = DynamicTest
    roles = SIGNATORIES
    button = "Release"
    done = "The customer can now see this test."

    def heading(self) -> str:
        return f"Release the {self.record.kind} test of {self.record.anemometer}"

    def introduction(self) -> str:
        test = self.record
        found = (
            ("ℓ₀ (m)", test.distance_constant_m, test.distance_constant_uncertainty_m),
            ("μ₁", test.mu1, test.mu1_uncertainty),
            ("μ₂", test.mu2, test.mu2_uncertainty),
        )
        results = [f"{name} = {parts.plus_minus(value, u)}" for name, value, u in found if value is not None]
        text = f"{test.customer} will see the test of {test.performed_on} and its charts."
        return " ".join([text, *(f"{each}." for each in results), *test.warnings])

    def perform(self, form: Any) -> Record:
        return records.release(self.user, self.record)


class SetAside(FormPage):
    model = DynamicTest
    roles = STAFF
    form_class = ReasonForm
    button = "Set aside"
    destructive = True
    intro = (
        "It stays in the record, but the instrument no longer takes constants from it. "
        "If it is released, the customer reads the reason."
    )

    def heading(self) -> str:
        return f"Set aside the {self.record.kind} test of {self.record.anemometer}"

    def perform(self, form: Any) -> Record:
        return records.set_aside(self.user, self.record, **form.cleaned_data)


class EditTurbulence(FormPage):
    model = Tunnel
    roles = STAFF
    form_class = forms.TurbulenceForm
    done = "Saved."
    intro = "It gives the estimate of overspeeding on a calibration's page. No result or certificate changes."

    def heading(self) -> str:
        return f"Turbulence of {self.record}"

    def form_options(self) -> dict[str, Any]:
        stated = TunnelTurbulence.visible_to(self.user).filter(tunnel=self.record).first()
        return {"instance": stated or TunnelTurbulence(tunnel=self.record)}

    def perform(self, form: Any) -> Record:
        return services.save(self.user, form.instance)
