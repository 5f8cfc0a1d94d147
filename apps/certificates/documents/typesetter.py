"""Runs typst with its embedded fonts and the laboratory's, and never with the system's."""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from .errors import RenderError

MAIN_FONT = "Libertinus Serif"
FONT_SUFFIXES = {".ttf", ".otf", ".ttc", ".otc"}


def typeset(files: Mapping[str, bytes], data: dict[str, Any], fonts: Path | None) -> bytes:
    """Compile `main.typ` to PDF/A-3b. It finds `data`, with the font families added, in `data.json`."""
    try:
        book, families = _load_fonts(fonts, _listing(fonts))
        project = {**files, "data.json": json.dumps(data | {"fonts": families}).encode()}
        # A folder of its own is also the root, outside which typst reads nothing.
        with TemporaryDirectory(prefix="certificate-", ignore_cleanup_errors=True) as root:
            for name, file in project.items():
                Path(root, name).write_bytes(file)
            return typst.compile(
                str(Path(root, "main.typ")),
                root=root,
                font_paths=book,
                ignore_system_fonts=True,
                pdf_standards=["a-3b"],
                timestamp=int(datetime.now(UTC).timestamp()),
            )
    except (RuntimeError, OSError) as error:
        raise RenderError(f"The PDF could not be typeset: {error}") from error


def _listing(folder: Path | None) -> tuple[tuple[Path, int, int], ...]:
    if folder is None:
        return ()
    files = sorted(path for path in folder.rglob("*") if path.suffix.lower() in FONT_SUFFIXES)
    return tuple((path, path.stat().st_size, path.stat().st_mtime_ns) for path in files if path.is_file())


@lru_cache(maxsize=2)
def _load_fonts(folder: Path | None, listing: tuple[object, ...]) -> tuple[typst.Fonts, list[str]]:
    """Cached by the folder's listing, so that a font added later is picked up."""
    book = typst.Fonts(include_system_fonts=False, font_paths=[str(folder)] if listing else [])
    # Named, so that they come before typst's own fallbacks, such as its monospaced Arabic.
    added = sorted({font.family for font in book.fonts() if font.path})
    return book, [MAIN_FONT, *added]
