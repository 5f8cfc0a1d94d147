"""Uploaded tables, with the reader's refusals as the errors that pages and routes explain."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from apps import tabular

from ..errors import TooLarge
from . import safe_name


def check_size(upload: UploadedFile, limit: int) -> None:
    if (upload.size or 0) > limit:
        raise TooLarge(f"The file is over the limit of {round(limit / 2**20)} MB.")


def content_of(upload: UploadedFile, limit: int = tabular.MAX_FILE_BYTES) -> bytes:
    check_size(upload, limit)
    return bytes(upload.read())


def parse_choices(text: str) -> tabular.Choices | None:
    """From JSON such as {"columns": {"0": "frequency_hz"}, "units": {"0": "rpm"}, "decimal": ","}."""
    if not text:
        return None
    try:
        given = json.loads(text)
        columns, units = (
            {int(i): str(v) for i, v in given.pop(name, {}).items()} for name in ("columns", "units")
        )
        decimal, sheet = (str(given.pop(name, None) or "") or None for name in ("decimal", "sheet"))
        if given:
            raise ValueError
    except (ValueError, TypeError, AttributeError, RecursionError):
        message = 'Give a JSON object with any of "columns", "units", "decimal" and "sheet".'
        raise ValidationError({"choices": message}) from None
    return tabular.Choices(columns, units, decimal, sheet)


def choices_as_data(choices: tabular.Choices) -> dict[str, object]:
    return {name: getattr(choices, name) for name in ("columns", "units", "decimal", "sheet")}


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    choices: tabular.Choices
    reading: tabular.Reading


@dataclass(frozen=True)
class TableKind:
    """What to look for in a file. Each row needs one field of every group in `required`."""

    fields: Sequence[tabular.Field]
    required: Sequence[Sequence[str]]
    max_rows: int

    def read(self, source: bytes | str, choices: tabular.Choices | None = None) -> tabular.Reading:
        """Raises if there is no table at all. Other faults are in the reading's `problems`."""
        try:
            return tabular.read_table(
                source,
                self.fields,
                required=self.required,
                choices=choices or tabular.Choices(),
                max_rows=self.max_rows,
            )
        except tabular.TableError as error:
            if isinstance(error, tabular.TooLarge) and not isinstance(error, tabular.TooManyRows):
                raise TooLarge(str(error)) from None
            raise ValidationError({"file": str(error)}) from None

    def read_whole(self, source: bytes | str, choices: tabular.Choices | None = None) -> tabular.Reading:
        """Raises on any fault."""
        reading = self.read(source, choices)
        if reading.problems:
            raise ValidationError({"file": reading.problems})
        return reading

    def receive(self, file: UploadedFile, choices: str = "") -> Upload:
        """For routes, which get the user's answers as JSON."""
        content = content_of(file)
        answers = parse_choices(choices) or tabular.Choices()
        return Upload(safe_name(file.name or ""), content, answers, self.read_whole(content, answers))
