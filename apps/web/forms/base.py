from typing import Any, ClassVar, cast

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models

from ..users import User
from .audience import Audience
from .fields import form_field, long_text

BLANK = models.BLANK_CHOICE_DASH[0][1]


def _name_blank_choice(field: forms.Field) -> None:
    """Words in place of Django's row of dashes."""
    if isinstance(field, forms.ModelChoiceField) and field.empty_label == BLANK:
        field.empty_label = "Choose…" if field.required else "None"
    elif type(field) is forms.TypedChoiceField:
        blank = "Choose…" if field.required else "Not stated"
        choices = cast(list[tuple[str, str]], field.choices)
        field.choices = [(key, blank if text == BLANK else text) for key, text in choices]


class Form(forms.Form):
    """Offers only the records that `user` may see."""

    # Who reads each free-text field. The page says it below the field.
    audiences: ClassVar[dict[str, Audience]] = {}

    def __init__(self, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # None only in the forms that come before a login, which do not read it.
        self.user = cast(User, user)
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = field.queryset.model.visible_to(user)
            _name_blank_choice(field)

    def __getitem__(self, name: str) -> forms.BoundField:
        bound = super().__getitem__(name)
        if name in self.audiences:
            bound.help_text = f"{bound.field.help_text} {self.audiences[name]}".strip()
        return bound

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


class ReasonForm(Form):
    reason = long_text("Reason", help_text="It goes into the record, with your name.")

    audiences = {"reason": Audience.LAB}
