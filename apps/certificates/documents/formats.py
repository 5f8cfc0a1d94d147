"""The formats that a certificate is issued in, and the names of its files."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Format:
    label: str
    extension: str  # Without the dot.
    media_type: str


FORMATS = {
    "pdf": Format("PDF", "pdf", "application/pdf"),
    "iea43": Format("IEA Task 43 JSON", "json", "application/json"),
    "dcc": Format("DCC XML", "xml", "application/xml"),
    "csv": Format("CSV", "csv", "text/csv"),
}


def file_name(number: str, revision: int, format_key: str, mark: str = "") -> str:
    """A name that is safe on any file system, whatever the laboratory numbers its certificates with."""
    stem = re.sub(r"[^\w-]+", "-", number).strip("-") or "certificate"
    suffix = f"_rev{revision}" if revision else ""
    if mark:
        suffix += f"_{mark}"
    return f"{stem}{suffix}.{FORMATS[format_key].extension}"
