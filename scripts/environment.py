"""Makes `.venv` with the pinned dependencies, unless it is up to date. Give `dev` to add the test tools."""

import hashlib
import os
import shlex
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"


def main(with_tools: bool) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + (project["optional-dependencies"]["dev"] if with_tools else [])
    pins = ROOT / "constraints.txt"
    python = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = FOLDER / f"ready-{hashlib.sha256(pins.read_bytes() + repr(wanted).encode()).hexdigest()[:16]}"
    if stamp.exists() and python.exists():
        return
    print("Installing the dependencies into .venv. This happens once, and takes a minute or two.", flush=True)
    if not python.exists() or not any(python.parent.glob("pip*")):
        venv.create(FOLDER, with_pip=True, clear=True)
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*install, "--constraint", str(pins), *wanted]).returncode:
        sys.exit("The dependencies could not be installed; pip's message is above.")
    stamp.touch()


def add_command() -> None:
    """Puts `calibration-lab` into the environment, unless pip has installed it there."""
    command = FOLDER / "bin" / "calibration-lab"
    if not command.parent.is_dir() or (command.exists() and "manage.py" not in command.read_text()):
        return
    program = shlex.join([str(FOLDER / "bin" / "python"), str(ROOT / "manage.py")])
    script = f'#!/bin/sh\nexec {program} "$@"\n'
    if not command.exists() or command.read_text() != script:
        command.write_text(script)
        command.chmod(0o755)


if __name__ == "__main__":
    main(sys.argv[1:] == ["dev"])
    add_command()
