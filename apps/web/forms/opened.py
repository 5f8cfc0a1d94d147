"""What a form remembers of the moment when it was opened. It carries that in a hidden field."""

import secrets
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Self

from django import forms
from django.core import signing
from django.http import QueryDict

from apps.core.errors import Conflict
from apps.core.freshness import short_digest

FIELD_NAME = "opened"
SALT = "opened form"


@dataclass(frozen=True)
class OpenedForm:
    # New for each form, so that a second click can be told from a second form.
    key: str
    # The last audit entry that the page took into account.
    sequence: int
    # A digest of each derived sentence that the page showed.
    texts: list[str]
    # A digest of each field's value, which tells later whether the user has changed it.
    values: dict[str, str]

    @classmethod
    def of(cls, unbound: forms.BaseForm, sequence: int, texts: Sequence[str]) -> Self:
        return cls(
            key=secrets.token_hex(16),
            sequence=sequence,
            texts=[short_digest([text]) for text in texts],
            values={field.name: _digest(field, _as_shown(field)) for field in _filled_in(unbound)},
        )

    @classmethod
    def sent_with(cls, data: QueryDict) -> Self | None:
        """None for a program that posts the visible fields alone."""
        signed = data.get(FIELD_NAME)
        if not signed:
            return None
        try:
            return cls(**signing.loads(signed, salt=SALT))
        except signing.BadSignature:
            raise Conflict("This form is damaged. Nothing was saved. Open it again.") from None

    @property
    def signed(self) -> str:
        return signing.dumps(asdict(self), salt=SALT, compress=True)

    def unseen(self, texts: Sequence[str]) -> list[str]:
        return [text for text in texts if short_digest([text]) not in self.texts]

    def shows_the_same(self, texts: Sequence[str]) -> bool:
        return {short_digest([text]) for text in texts} == set(self.texts)

    def merge(self, data: QueryDict, unbound: forms.BaseForm) -> QueryDict:
        """What the user typed, with the present value in each field that they left alone."""
        merged = data.copy()
        for field in _filled_in(unbound):
            is_new = field.name not in self.values and field.name not in data
            if is_new or self.values.get(field.name) == _digest(field, data.getlist(field.name)):
                merged.setlist(field.name, _as_shown(field))
                if not merged.getlist(field.name):
                    del merged[field.name]
        return merged


def _filled_in(form: forms.BaseForm) -> Iterator[forms.BoundField]:
    """The fields that a page can fill in."""
    for field in form:
        if not isinstance(field.field.widget, forms.FileInput | forms.PasswordInput):
            yield field


def _as_shown(field: forms.BoundField) -> list[str]:
    """What a browser sends for a field that nobody has touched."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if widget.check_test(field.value()) else []
    shown = widget.format_value(field.value())
    if isinstance(shown, list):
        return shown
    return [shown or ""]


def _digest(field: forms.BoundField, texts: Sequence[str]) -> str:
    if isinstance(field.field.widget, forms.CheckboxInput):
        return short_digest(["on"] if texts else [])
    # Browsers change the line ends of a text.
    lines = ["\n".join(text.strip().splitlines()) for text in texts]
    return short_digest(sorted(filter(None, lines)))
