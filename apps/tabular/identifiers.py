"""Texts that tell one thing from another, such as serial numbers."""

import re

from .report import quote

# What a spreadsheet makes of a long number: "2.416E+11". "12E5" may be a real name.
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+E\+?|E\+)[0-9]{1,3}", re.IGNORECASE)


def check_identifier(text: str) -> None:
    """Raises ValueError if a spreadsheet has shortened the text, so that different things would share it."""
    if _EXPONENT.fullmatch(text.strip()):
        raise ValueError(
            f"{quote(text)} is a number that a spreadsheet has shortened, so its last digits are lost. "
            "Write it in full, in a cell that is formatted as text."
        )
