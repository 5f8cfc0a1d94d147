"""The lab's own name, logo and rules."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.core import files, services
from apps.core.files import images
from apps.core.record import Record
from apps.core.roles import ADMINS
from apps.web.views.base import RecordView
from apps.web.views.edit import RecordFormView

from .. import forms
from ..models import Laboratory


class LaboratoryView(RecordView[Laboratory]):
    model = Laboratory

    def get_object(self) -> Laboratory:
        return Laboratory.current()


class LaboratoryEditView(LaboratoryView, RecordFormView[Laboratory, forms.LaboratoryForm]):
    roles = ADMINS
    title = "Edit the laboratory"
    form_class = forms.LaboratoryForm
    success_message = "Saved."
    watches_parts = False

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self.object}

    def watched_records(self) -> list[Record]:
        return [self.object]

    def form_valid(self, form: forms.LaboratoryForm) -> HttpResponse:
        if logo := form.cleaned_data["new_logo"]:
            self.object.logo = files.store(self.user, logo)
        elif form.cleaned_data.get("remove_logo"):
            self.object.logo = None
        return redirect(services.save(self.user, self.object))


class LaboratoryLogoView(LaboratoryView):
    def get(self, request: HttpRequest) -> HttpResponse:
        if self.object.logo is None:
            raise Http404
        logo = files.read(self.object.logo)
        return HttpResponse(logo, content_type=images.media_type(logo))
