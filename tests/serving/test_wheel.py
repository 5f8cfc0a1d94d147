"""The wheel holds the whole product, and needs no checkout."""

import zipfile

import pytest

from tests import wheel
from tests.server import ROOT, Server

pytestmark = pytest.mark.skipif(not wheel.PATH, reason="CALIBRATION_LAB_WHEEL does not name a built wheel.")

# Where the wheel keeps each folder of the checkout.
PLACES = {
    "apps": "apps",
    "calibration_lab": "calibration_lab",
    "examples": "calibration_lab/examples",
    "static": "calibration_lab/static",
    "templates": "calibration_lab/templates",
}
SHOW_SOURCES = """
from django.contrib.staticfiles.finders import find
from django.template.loader import get_template
print(get_template("base.html").origin.name)
print(find("css/lab.css"))
print(find("examples/simulated_run.csv"))
"""


@pytest.mark.parametrize("folder", PLACES)
def test_it_holds_every_file_of_the_checkout(folder):
    files = [path for path in (ROOT / folder).rglob("*.*") if path.suffix != ".pyc"]
    wanted = {f"{PLACES[folder]}/{path.relative_to(ROOT / folder).as_posix()}" for path in files}
    with zipfile.ZipFile(wheel.PATH) as archive:
        assert wanted - set(archive.namelist()) == set()


def test_installed_elsewhere_it_uses_its_own_templates_and_static_files(tmp_path):
    site = tmp_path.resolve() / "site"
    lab = Server(tmp_path, program=[wheel.install(site)], environment={"PYTHONPATH": str(site)})

    printed = lab.command("shell", "--no-imports", "--command", SHOW_SOURCES)

    assert printed.splitlines() == [
        str(site / "calibration_lab/templates/base.html"),
        str(site / "calibration_lab/static/css/lab.css"),
        str(site / "calibration_lab/examples/simulated_run.csv"),
    ]
