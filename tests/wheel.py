"""The built wheel, which CI names in CALIBRATION_LAB_WHEEL."""

import os
import shutil
import subprocess
import sys

PATH = os.environ.get("CALIBRATION_LAB_WHEEL")


def install(folder):
    """Returns its command, which runs with `folder` as PYTHONPATH."""
    options = ["--quiet", "--no-deps", "--no-index", "--no-compile", "--target", folder]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, PATH], check=True)
    return shutil.which("calibration-lab", path=folder / "bin")
