"""After `scripts/run`, a checkout's commands run as the manual says."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.server import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="The scripts need a POSIX shell.")


def shell(checkout, line):
    """With a Python on the path that has none of the dependencies."""
    environment = {
        "PATH": os.pathsep.join([str(checkout.parent / "bare" / "bin"), os.defpath]),
        "CALIBRATION_LAB_DATA": str(checkout.parent / "data"),
    }
    return subprocess.run(line, shell=True, cwd=checkout, env=environment, capture_output=True, text=True)


def new_checkout(folder):
    checkout = folder / "a checkout"
    shutil.copytree(ROOT / "scripts", checkout / "scripts")
    for name in ("manage.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, checkout)
    for name in ("apps", "calibration_lab"):
        (checkout / name).symlink_to(ROOT / name)
    venv.create(folder / "bare", symlinks=True)
    return checkout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """Its environment borrows the packages of this one, so pip finds nothing to download."""
    made = new_checkout(tmp_path_factory.mktemp("checkout"))
    subprocess.run([sys.executable, "-m", "venv", made / ".venv"], check=True)
    (packages,) = (made / ".venv").glob("lib/python*/site-packages")
    Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    first_run = shell(made, "PIP_NO_INDEX=1 scripts/run --help")
    assert first_run.returncode == 0, first_run.stderr
    return made


@pytest.mark.parametrize(
    "command", ["./manage.py", "python3 manage.py", ". .venv/bin/activate && cd .. && calibration-lab"]
)
def test_the_commands_run_after_the_first_run(checkout, command):
    assert "--expect" in shell(checkout, f"{command} verify --help").stdout


def test_before_the_first_run_manage_py_says_what_to_do(tmp_path):
    assert "Run scripts/run once" in shell(new_checkout(tmp_path), "./manage.py verify").stderr
