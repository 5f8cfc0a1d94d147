"""The base of every model that the lab keeps a history of."""

import math
import re
from collections.abc import Collection, Iterator
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from apps.anemometry.rounding import trimmed

from .roles import Actor, Role, Roles

# Neither XML nor PDF/A can hold these.
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def between(lowest: float, highest: float) -> list[BaseValidator]:
    message = f"Give a value from {trimmed(f'{lowest:.9f}')} to {trimmed(f'{highest:,.9f}')}."
    validators = [MinValueValidator(lowest, message), MaxValueValidator(highest, message)]
    # A form would read "1,000" as 1. The arguments keep the comma only because migrations hold them.
    for validator in validators:
        validator.message = message.replace(",", "")
    return validators


def clean_text(text: str, limit: int) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if found := UNPRINTABLE.search(text):
        raise ValidationError(
            f"Remove the control character U+{ord(found[0]):04X} at position {found.end()}."
        )
    if len(text) > limit:
        raise ValidationError(f"Use at most {limit} characters; this has {len(text)}.")
    return text


def required_text(field: str, text: str, cause: str = "Give a reason; it goes into the record.") -> str:
    try:
        if not text.strip():
            raise ValidationError(cause)
        return clean_text(text.strip(), 2000)
    except ValidationError as error:
        raise ValidationError({field: error.messages}) from None


class Record(models.Model):
    created_at = models.DateTimeField(auto_now_add=True)

    readers: ClassVar[Roles] = ()
    writers: ClassVar[Roles] = ()
    # The audit trail notes that a secret changed, and keeps a digest in place of a bulky value.
    secret_fields: ClassVar[tuple[str, ...]] = ()
    bulky_fields: ClassVar[tuple[str, ...]] = ()
    # `verify` compares these with the audit trail.
    sealed_fields: ClassVar[tuple[str, ...]] = ()
    # Audit entries with these actions put no open form, and no ETag, out of date.
    routine_actions: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        parent = self.parent()
        return parent.get_absolute_url() if parent else reverse(str(self._meta.model_name), args=[self.pk])

    @classmethod
    def visible_to(cls, user: Actor) -> models.QuerySet[Self]:
        """The one gate: every page, route, download and search starts here."""
        everything = cls._default_manager.all()
        if getattr(user, "role", None) not in cls.readers:
            return everything.none()
        share = cls.share_of(user)
        if share is None:
            return everything.none() if user.role == Role.CUSTOMER else everything
        return everything.filter(share)

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        """The rows that a reader may see. With None, a customer sees none and other readers all."""
        return None

    @property
    def audit_label(self) -> str:
        return str(self)

    def parent(self) -> "Record | None":
        """The record on whose page this one and its history show."""
        return None

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        errors: dict[str, Any] = {}
        for field in self._meta.fields:
            value = getattr(self, field.attname)
            if field.name in (exclude or ()):
                continue
            if isinstance(value, float) and not math.isfinite(value):
                errors[field.name] = "Give a finite number."
            elif isinstance(value, str) and field.max_length:
                try:
                    setattr(self, field.attname, clean_text(value, field.max_length))
                except ValidationError as error:
                    errors[field.name] = error
        if errors:
            raise ValidationError(errors)
        super().clean_fields({*(exclude or ()), *self._loaded_relations()})

    def _loaded_relations(self) -> Iterator[str]:
        """A related record that is at hand needs no query to show that it exists."""
        relations: list[Any] = [field for field in self._meta.fields if field.is_relation]
        for field in relations:
            related = field.get_cached_value(self, None)
            if related is not None and related.pk is not None and not related._state.adding:
                yield field.name

    def stored(self, field: str) -> Any:
        """The value in the database, before any change to this instance."""
        return type(self)._default_manager.filter(pk=self.pk).values_list(field, flat=True).first()

    def refuse_twin(self, field: str, **scope: Any) -> None:
        """Raise if another record has this value of `field`, in any letter case, within `scope`."""
        value = getattr(self, field)
        if not value or UNPRINTABLE.search(value):
            return
        in_scope = type(self)._default_manager.filter(**scope)
        if not in_scope.filter(**{f"{field}__iexact": value}).exclude(pk=self.pk).exists():
            return
        # Twins that are stored already stay editable in their other fields.
        if not in_scope.filter(pk=self.pk, **{field: value}).exists():
            raise ValidationError({field: f'The {self._meta.verbose_name} "{value}" exists already.'})
