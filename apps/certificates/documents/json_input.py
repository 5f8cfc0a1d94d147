"""Strict reading of an uploaded JSON file, with errors that name the place in it."""

import json
import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import Any

from .errors import BadFile

DEEPEST = 20
LONGEST_TEXT = 200


class _Members(list[tuple[str, Any]]):
    """An object's members in order, which keeps a repeated key until its path is known."""


@dataclass(frozen=True)
class Node:
    """A value and its path. A member that is absent or null has the value None."""

    value: Any
    path: str

    def refuse(self, cause: str) -> BadFile:
        return BadFile(f"{self.path or 'The file'}: {cause}")

    @property
    def absent(self) -> bool:
        return self.value is None

    def __getitem__(self, key: str) -> "Node":
        if not self.absent and not isinstance(self.value, dict):
            raise self._expected("an object")
        return Node((self.value or {}).get(key), _join(self.path, key))

    def items(self) -> list["Node"]:
        if not isinstance(self.value, list):
            raise self._expected("a list")
        return [Node(item, f"{self.path}[{index}]") for index, item in enumerate(self.value)]

    def number(self) -> float:
        if type(self.value) not in (int, float):
            raise self._expected("a number")
        return float(self.value)

    def text(self, *, required: bool = True) -> str:
        if self.absent and not required:
            return ""
        # Serial numbers and revisions are often written without quotes.
        if type(self.value) not in (str, int):
            raise self._expected("text")
        text = re.sub(r"[\t\r\n]+", " ", str(self.value))
        for character in text:
            if unicodedata.category(character) in ("Cc", "Cs"):
                raise self.refuse(f"holds the character U+{ord(character):04X}, which is not printable.")
        text = unicodedata.normalize("NFC", " ".join(text.split()))
        if len(text) > LONGEST_TEXT:
            raise self.refuse(f"has {len(text)} characters; the most is {LONGEST_TEXT}.")
        if required and not text:
            raise self.refuse("is empty.")
        return text

    def day(self) -> date:
        # A time of day may follow, and is ignored.
        match = re.fullmatch(r"(\d{4}-\d\d-\d\d)([T ]\d\d:\d\d.*)?", self.text())
        try:
            return date.fromisoformat(match[1] if match else "")
        except ValueError:
            raise self._expected("a date such as 2024-03-31") from None

    def _expected(self, kind: str) -> BadFile:
        if self.absent:
            return self.refuse("is missing.")
        containers: dict[type, str] = {dict: "an object", list: "a list"}
        found = containers.get(type(self.value)) or _short(json.dumps(self.value))
        return self.refuse(f"must be {kind}, not {found}.")


def parse(data: bytes) -> Node:
    if not data.strip():
        raise BadFile("The file is empty.")
    if data.startswith(b"%PDF"):
        raise BadFile("This is a PDF. Import the Task 43 JSON file that comes with it.")
    try:
        # Given bytes, json recognises UTF-8, UTF-16 and UTF-32, with or without a byte-order mark.
        raw = json.loads(data, object_pairs_hook=_Members, parse_int=_integer)
    except UnicodeDecodeError as error:
        raise BadFile("The file is not UTF-8 or UTF-16 text. Save it as UTF-8.") from error
    except json.JSONDecodeError as error:
        raise BadFile(f"Line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from error
    except RecursionError as error:
        raise BadFile(f"The file is nested more than {DEEPEST} levels deep.") from error
    return Node(_checked(raw, "", 0), "")


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) <= LONGEST_TEXT else math.inf


def _short(text: str) -> str:
    return text if len(text) <= 40 else f"{text[:40]}…"


def _join(path: str, key: str) -> str:
    shown = _short(key if key.isprintable() else ascii(key))
    return f"{path}.{shown}" if path else shown


def _checked(value: Any, path: str, depth: int) -> Any:
    if depth > DEEPEST:
        raise BadFile(f"The file is nested more than {DEEPEST} levels deep.")
    if isinstance(value, _Members):
        members = {}
        for key, inner in value:
            if key in members:
                raise BadFile(f"{_join(path, key)}: is given twice.")
            members[key] = _checked(inner, _join(path, key), depth + 1)
        return members
    if isinstance(value, list):
        return [_checked(inner, f"{path}[{index}]", depth + 1) for index, inner in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise Node(value, path).refuse("is not a finite number.")
    return value
