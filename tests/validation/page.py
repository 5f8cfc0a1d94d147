"""docs/methods/validation.md is the one list of the tests that `-m validation` selects."""

import platform
import re
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from apps.core.version import VERSION

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "methods" / "validation.md"
LINK = re.compile(r"\[`(test_\w+)`\]\(\.\./\.\./(tests/[\w/]+\.py)\)( §)?")


class Citation(NamedTuple):
    path: Path
    name: str
    needs_reference: bool


def citations():
    links = LINK.findall(PAGE.read_text(encoding="utf-8"))
    return [Citation(ROOT / path, name, bool(mark)) for name, path, mark in links]


def _commit():
    if (ROOT / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "describe", "--always", "--abbrev=12", "--dirty= with changes"]
            return subprocess.check_output(command, cwd=ROOT, text=True).strip()
    return "unknown"


def record():
    """What was tested, when and on what."""
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in ("NumPy", "SciPy", "GTC", "Django"))
    return [
        f"Calibration Lab {VERSION}, commit {_commit()}",
        f"Run at {datetime.now(UTC):%Y-%m-%d %H:%M} UTC on {platform.platform()}",
        f"Python {platform.python_version()}, {libraries}",
    ]
