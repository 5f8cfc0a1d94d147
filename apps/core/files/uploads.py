"""Uploaded tables, with the reader's refusals as the errors that pages and routes explain."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from apps import tabular

from ..errors import TooLarge
from . import safe_name

CHOICE_NAMES = ("columns", "units", "decimal", "sheet", "date_order")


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
        return choices_from_data(json.loads(text))
    except (ValueError, TypeError, AttributeError, RecursionError):
        message = 'Give a JSON object with any of "columns", "units", "decimal", "sheet" and "date_order".'
        raise ValidationError({"choices": message}) from None


def choices_from_data(data: dict[str, Any]) -> tabular.Choices:
    """The reverse of `choices_as_data`."""
    if unknown := data.keys() - set(CHOICE_NAMES):
        raise ValueError(f"Unknown choices: {unknown}")

    def by_column(name: str) -> dict[int, str]:
        return {int(index): str(value) for index, value in data.get(name, {}).items()}

    def text(name: str) -> str | None:
        return str(data[name]) if data.get(name) else None

    return tabular.Choices(
        columns=by_column("columns"),
        units=by_column("units"),
        decimal=text("decimal"),
        sheet=text("sheet"),
        date_order=text("date_order"),
    )


def choices_as_data(choices: tabular.Choices) -> dict[str, object]:
    data = {name: getattr(choices, name) for name in CHOICE_NAMES}
    # Older records lack this key, and an upload is compared with them to tell a repeat.
    if not choices.date_order:
        del data["date_order"]
    return data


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
    # Whether it is a series, in which a missing reading is skipped and counted.
    missing: bool = False
    # Whether the whole file has one date, as a run has.
    dated: bool = False
    # The name of a file in examples/.
    sample: str = ""

    def parse(self, source: bytes | str, choices: tabular.Choices) -> tabular.Reading:
        return tabular.read_table(
            source,
            self.fields,
            required=self.required,
            choices=choices,
            max_rows=self.max_rows,
            missing=self.missing,
            dated=self.dated,
        )

    def read(self, source: bytes | str, choices: tabular.Choices | None = None) -> tabular.Reading:
        """Raises if there is no table at all. Other faults are in the reading's `problems`."""
        try:
            return self.parse(source, choices or tabular.Choices())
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

    def receive(self, file: UploadedFile, choices: str = "", air_density_kgm3: float | None = None) -> Upload:
        """For routes, which get the user's answers as JSON, and a curve's density in a field of its own."""
        content = content_of(file)
        answers = replace(parse_choices(choices) or tabular.Choices(), air_density_kgm3=air_density_kgm3)
        return Upload(safe_name(file.name or ""), content, answers, self.read_whole(content, answers))
