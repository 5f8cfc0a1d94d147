"""A form that takes a table as a file, and asks about its columns where the reader cannot tell."""

import base64
import binascii
from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError

from apps import tabular
from apps.core import files
from apps.core.errors import TooLarge
from apps.core.files import uploads
from apps.core.files.uploads import Upload
from apps.tabular.vocabulary.dynamics import DATE

from .base import Form

AS_READ = ("", "As read")
DECIMAL_MARKS = [AS_READ, (".", "Point"), (",", "Comma")]
DATE_ORDERS = [AS_READ, ("day", "Day first"), ("month", "Month first"), ("year", "Year first")]


@dataclass(frozen=True)
class Question:
    """A choice about the whole file."""

    name: str
    label: str
    options: list[tuple[str, str]]
    answer: str | None


class TableForm(Form):
    """Once valid, `upload` holds a reading without problems, or None if an optional file was left out.

    A browser cannot be given its file back, so a refused form carries the content in a hidden field.
    """

    kind: ClassVar[uploads.TableKind]
    file_required = True

    file = forms.FileField(required=False, allow_empty_file=True)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.upload: Upload | None = None
        self.fields["file"].required = self.file_required and not self.is_bound

    def clean_file(self) -> None:
        try:
            if sent := self.cleaned_data["file"]:
                self._read(sent.name, uploads.content_of(sent), tabular.Choices())
            elif kept := self.data.get("kept"):
                self._read(self.data.get("kept_name", ""), base64.b64decode(kept), self._choices())
            elif self.file_required:
                raise ValidationError("Choose a file.")
        except ValidationError as error:
            raise ValidationError(error.messages) from None
        except TooLarge as error:
            raise ValidationError(str(error)) from None
        except (binascii.Error, ValueError):
            raise ValidationError("The kept file is damaged. Choose it again.") from None

    def complete_choices(self, choices: tabular.Choices) -> tabular.Choices:
        """For a form whose other fields answer some of the reader's questions."""
        return choices

    def _read(self, name: str, content: bytes, choices: tabular.Choices) -> None:
        choices = self.complete_choices(choices)
        self.upload = Upload(files.safe_name(name), content, choices, self.kind.read(content, choices))
        if self.upload.reading.problems:
            raise ValidationError(self.upload.reading.problems)

    def _choices(self) -> tabular.Choices:
        sheet = self.data.get("sheet", "")
        # After a change of sheet, the columns on the page are those of the other one.
        same_sheet = sheet == self.data.get("kept_sheet", "")
        units = {index: unit for index, unit in self._by_column("unit_").items() if unit}
        return tabular.Choices(
            columns=self._by_column("column_") if same_sheet else {},
            units=units if same_sheet else {},
            decimal=self.data.get("decimal") or None,
            sheet=sheet or None,
            date_order=self.data.get("date_order") or None,
        )

    def _by_column(self, prefix: str) -> dict[int, str]:
        names = (name for name in self.data if name.startswith(prefix))
        return {int(name.removeprefix(prefix)): self.data[name] for name in names}

    @property
    def questions(self) -> list[Question]:
        assert self.upload is not None
        choices = self.upload.choices
        reading = self.upload.reading
        questions = [Question("decimal", "Decimal mark", DECIMAL_MARKS, choices.decimal)]
        if any(field.kind == "date" or field == DATE for field in self.kind.fields):
            questions.append(Question("date_order", "Order of the dates", DATE_ORDERS, choices.date_order))
        if reading.sheets:
            sheets = [(name, name) for name in reading.sheets]
            questions.append(Question("sheet", "Sheet", sheets, reading.sheet))
        return questions

    @property
    def kept(self) -> str:
        return base64.b64encode(self.upload.content).decode() if self.upload else ""

    @property
    def units(self) -> list[str]:
        named = (unit for field in self.kind.fields for unit in (field.unit, *field.units))
        return list(filter(None, dict.fromkeys(named)))

    @property
    def columns(self) -> list[tuple[tabular.Column, str]]:
        """Each with the unit that the user chose for it, if any."""
        assert self.upload is not None
        return [(each, self.upload.choices.units.get(each.index, "")) for each in self.upload.reading.columns]
