"""Forms, and the pages that carry one out."""

from contextlib import nullcontext
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import NoReverseMatch, reverse

from apps.tabular import parse_number

from .. import audit, services
from ..errors import Refusal
from ..record import Record
from ..roles import Roles
from .base import Page
from .values import as_text

BLANK = models.BLANK_CHOICE_DASH[0][1]


class NumberField(forms.FloatField):
    """Takes a decimal comma or point."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short"})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_number(str(value))
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return repr(value).removesuffix(".0") if isinstance(value, float) else value


def long_text(label: str, required: bool = True, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 3})
    return forms.CharField(
        label=label, required=required, help_text=help_text, max_length=2000, widget=widget
    )


def form_field(field: models.Field, **options: Any) -> forms.Field | None:
    if isinstance(field, models.FloatField):
        options["form_class"] = NumberField
    elif isinstance(field, models.DateTimeField):
        options["widget"] = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    elif isinstance(field, models.DateField):
        options["widget"] = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 3})
    return field.formfield(**options)


def form_fields(model: type[Record], *names: str) -> dict[str, Any]:
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    return {field.name: form_field(field) for field in fields}


class Form(forms.Form):
    def __init__(self, *args: Any, user: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = field.queryset.model.visible_to(user)
            if isinstance(field, forms.ModelChoiceField) and field.empty_label == BLANK:
                field.empty_label = "Choose…" if field.required else "None"
            elif type(field) is forms.TypedChoiceField:
                blank = "Choose…" if field.required else "Not stated"
                field.choices = [
                    (key, blank if text == BLANK else text) for key, text in cast(Any, field.choices)
                ]

    def add_error(self, field: str | None, error: Any) -> None:
        """An error of a field that this form lacks shows above the form."""
        if not hasattr(error, "error_dict"):
            return super().add_error(field, error)
        for name, errors in error.error_dict.items():
            if name == NON_FIELD_ERRORS or name not in self.errors:
                super().add_error(name if name in self.fields else None, errors)
        return None


class RecordForm(Form, forms.ModelForm):
    class Meta:
        formfield_callback = form_field


def record_form(model: type[Record], *fields: str) -> type[RecordForm]:
    return cast(type[RecordForm], forms.modelform_factory(model, form=RecordForm, fields=fields))


class ReasonForm(Form):
    reason = long_text("Reason", help_text="It goes into the record, with your name.")


class FormPage(Page):
    """Shows a form; `perform` then calls a service. What was typed survives any refusal."""

    template = "core/form.html"
    form_class: type[Form] = Form
    button = "Save"
    done = ""
    intro = ""
    destructive = False
    locks = True

    def form_options(self) -> dict[str, Any]:
        return {}

    def perform(self, form: Any) -> Record | str | HttpResponse:
        """Returns where to go next."""
        raise NotImplementedError

    def back(self) -> str:
        return str(self.record.get_absolute_url())

    def introduction(self) -> str:
        return self.intro

    def show(self, status: int = 200, **extra: Any) -> HttpResponse:
        return super().show(status, view=self, back=self.back(), intro=self.introduction(), **extra)

    def get(self, request: HttpRequest, **_: Any) -> HttpResponse:
        return self.show(form=self.form_class(user=self.user, **self.form_options()))

    def post(self, request: HttpRequest, **_: Any) -> HttpResponse:
        data, uploads = request.POST, request.FILES
        form = None
        try:
            with audit.write_transaction() if self.locks else nullcontext():
                form = self.form_class(data, uploads, user=self.user, **self.form_options())
                target = self.perform(form) if form.is_valid() else None
        except (ValidationError, Refusal) as error:
            if form is None:
                raise
            form.add_error(None, error if isinstance(error, ValidationError) else str(error))
            target = None
        if target is None:
            vars(self).pop("record", None)  # The form has written what was typed into it.
            return self.show(400, form=form)
        if self.done:
            messages.success(request, self.done)
        return target if isinstance(target, HttpResponse) else redirect(target)


class EditPage(FormPage):
    """Adds a record, or with `pk` changes one."""

    done = "Saved."

    def allowed_roles(self) -> Roles:
        return self.model.writers

    @property
    def adding(self) -> bool:
        return "pk" not in self.kwargs

    def heading(self) -> str:
        return f"Add {self.model._meta.verbose_name}" if self.adding else f"Edit {self.record}"

    def back(self) -> str:
        if not self.adding:
            return super().back()
        for field in self.model._meta.fields:
            related: Any = field.related_model
            if related and (origin := self.asked_for(field.name, related)):
                return str(origin.get_absolute_url())
        try:
            return reverse(f"{self.model._meta.model_name}-list")
        except NoReverseMatch:
            return reverse("home")

    def form_options(self) -> dict[str, Any]:
        return {"initial": self.request.GET.dict()} if self.adding else {"instance": self.record}

    def perform(self, form: Any) -> Record | str | HttpResponse:
        return services.save(self.user, form.instance)


class DeletePage(FormPage):
    button, done, destructive = "Delete", "Deleted.", True
    intro = "Only a record that nothing relies on can be deleted. The audit trail keeps its values."

    def allowed_roles(self) -> Roles:
        return self.model.writers

    def heading(self) -> str:
        return f"Delete {as_text(self.record)}?"

    def context(self) -> dict[str, Any]:
        try:
            services.check_deletable(self.record)
        except Refusal as refusal:
            return {"obstacle": str(refusal)}
        return {}

    def perform(self, form: Any) -> Record | str:
        parent = self.record.parent()
        services.delete(self.user, self.record)
        return parent or reverse(f"{self.model._meta.model_name}-list")
