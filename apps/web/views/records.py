"""The pages that add, edit and delete a record."""

from typing import Any, TypeVar

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import NoReverseMatch, reverse

from apps.core import services
from apps.core.errors import Refusal
from apps.core.record import Record
from apps.core.roles import Roles

from ..forms.base import Form, RecordForm
from ..values import as_text
from .base import RecordT
from .edit import RecordFormView

RecordFormT = TypeVar("RecordFormT", bound=RecordForm)


class RecordEditView(RecordFormView[RecordT, RecordFormT]):
    """Adds a record, or changes the one that the address names."""

    success_message = "Saved."
    watches_parts = False

    def allowed_roles(self) -> Roles:
        return self.model.writers

    @property
    def adding(self) -> bool:
        return "pk" not in self.kwargs

    def get_title(self) -> str:
        return f"Add {self.model._meta.verbose_name}" if self.adding else f"Edit {self.object}"

    def get_return_url(self) -> str:
        if not self.adding:
            return super().get_return_url()
        for field in self.model._meta.fields:
            related = field.related_model
            if not isinstance(related, type) or not issubclass(related, Record):
                continue
            if origin := self.record_in_query(field.name, related):
                return origin.get_absolute_url()
        try:
            return reverse(f"{self.model._meta.model_name}-list")
        except NoReverseMatch:
            return reverse("home")

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict() if self.adding else {}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": None if self.adding else self.object}

    def watched_records(self) -> list[Record]:
        return [] if self.adding else super().watched_records()

    def watched_texts(self) -> list[str]:
        return [] if self.adding else super().watched_texts()

    def form_valid(self, form: RecordFormT) -> HttpResponse:
        return redirect(services.save(self.user, form.instance))


class RecordDeleteView(RecordFormView[RecordT, Form]):
    form_class = Form
    intro = "Only a record that nothing relies on can be deleted. The audit trail keeps its values."
    submit_label = "Delete"
    success_message = "Deleted."
    destructive = True

    def allowed_roles(self) -> Roles:
        return self.model.writers

    def get_title(self) -> str:
        return f"Delete {as_text(self.object)}?"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        try:
            services.check_deletable(self.object)
        except Refusal as refusal:
            context["obstacle"] = str(refusal)
        return context

    def form_valid(self, form: Form) -> HttpResponse:
        parent = self.object.parent()
        services.delete(self.user, self.object)
        return redirect(parent or reverse(f"{self.model._meta.model_name}-list"))
