"""What a command does where the data folder holds no lab, as after a typing error.

This runs before the settings are loaded, because they make the folder and its key.
"""

import atexit
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import environ

from .installation import named_folder

NEED_A_LAB = ("backup", "changepassword", "health", "token", "verify")
# These may be started beside `prepare`.
SERVICES = ("scheduler", "web", "worker")


def guard(arguments: list[str]) -> None:
    demo = environ.Env().bool("CALIBRATION_LAB_DEMO", False)
    folder = named_folder(demo)
    on_a_server = bool(os.environ.get("DATABASE_URL")) and not demo
    sign_of_a_lab = folder / ("secret-key" if on_a_server else "lab.sqlite3")
    if not _is_missing(sign_of_a_lab):
        return
    command = arguments[0]
    if command == "help" or "--help" in arguments or "-h" in arguments:
        _use_scratch_folder()
    elif command in NEED_A_LAB:
        if not on_a_server or _needs_the_folder(command):
            sys.exit(f"There is no lab in {folder}. Check CALIBRATION_LAB_DATA, DATABASE_URL and --demo.")
        _use_scratch_folder()
    elif command in SERVICES and on_a_server:
        _say(f"{folder} is a new data folder. If the lab has one already, check CALIBRATION_LAB_DATA.")
    elif command in SERVICES:
        _say(f"There is no lab in {folder}. Waiting for `calibration-lab prepare` to make one.")
        while _is_missing(sign_of_a_lab):
            time.sleep(0.2)


def _is_missing(path: Path) -> bool:
    try:
        return not path.exists()
    except OSError:  # The settings explain a folder that cannot be read.
        return False


def _needs_the_folder(command: str) -> bool:
    """With a database server, the folder still holds the key, and the files unless a storage is named."""
    return command == "backup" or (command == "verify" and not os.environ.get("CALIBRATION_LAB_STORAGE"))


def _use_scratch_folder() -> None:
    scratch = tempfile.mkdtemp(prefix="calibration-lab-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    os.environ["CALIBRATION_LAB_DATA"] = scratch


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
