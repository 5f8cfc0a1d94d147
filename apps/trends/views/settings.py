from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from apps.accounts.models import Laboratory
from apps.core import services
from apps.core.record import Record
from apps.core.roles import ADMINS
from apps.web.views.edit import FormPageView

from .. import forms
from ..models import TrendSettings


class TrendSettingsEditView(FormPageView[forms.SettingsForm]):
    roles = ADMINS
    title = "Trend settings"
    form_class = forms.SettingsForm
    success_message = "Saved."
    intro = "Every instrument's trend is worked out again under these."

    def get_return_url(self) -> str:
        return Laboratory.current().get_absolute_url()

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": TrendSettings.current()}

    def watched_records(self) -> list[Record]:
        return [TrendSettings.current()]

    def form_valid(self, form: forms.SettingsForm) -> HttpResponse:
        return redirect(services.save(self.user, form.instance))
