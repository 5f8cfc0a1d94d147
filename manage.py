#!/usr/bin/env python3
"""The `calibration-lab` command of a checkout. It finds the environment that `scripts/run` has made."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

ENVIRONMENT = Path(__file__).resolve().parent / ".venv"


def enter_environment() -> None:
    """Another virtual environment that has Django was chosen on purpose, and is kept."""
    python = ENVIRONMENT / "bin" / "python"
    inside = Path(sys.prefix).resolve() == ENVIRONMENT.resolve()
    chosen = sys.prefix != sys.base_prefix and find_spec("django")
    if python.exists() and not inside and not chosen:
        os.execv(python, [str(python), *sys.argv])
    if not find_spec("django"):
        sys.exit("The dependencies are not installed. Run scripts/run once, and it installs them.")


if __name__ == "__main__":
    enter_environment()

    from calibration_lab.cli import main

    main()
