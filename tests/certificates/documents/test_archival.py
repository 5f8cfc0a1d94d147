"""veraPDF judges whether signed certificates are PDF/A-3b."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from apps.certificates.documents.bundle import Assets, make_bundle
from tests.certificates.documents.samples import CONTENTS, KEY, files, ordinary, picture
from tests.released.releases import RELEASES

SIGNED = (*CONTENTS, "pictures")


def signed(name):
    if name in CONTENTS:
        return files(name)["pdf"]
    assets = Assets(picture((300, 100), "PNG"), picture((300, 400), "JPEG"))
    return make_bundle(ordinary(), assets, KEY).files["pdf"]


def first_released_pdf(folder):
    release = RELEASES[0]
    release.unpack(folder)
    sha256 = release.json("seen.json.xz")["downloads"]["certificates/1/pdf/"]
    (path,) = folder.rglob(f"{sha256}*")
    return path.read_bytes()


@pytest.fixture(scope="module")
def broken_rules(tmp_path_factory):
    """By the name of the file. One call judges them all, since Java is slow to start."""
    if not shutil.which("verapdf"):
        pytest.skip("veraPDF is not installed.")
    folder = tmp_path_factory.mktemp("pdfs")
    for name in SIGNED:
        (folder / f"{name}.pdf").write_bytes(signed(name))
    (folder / "released.pdf").write_bytes(first_released_pdf(tmp_path_factory.mktemp("released")))
    command = ["verapdf", "--flavour", "3b", "--format", "json", *map(str, folder.iterdir())]
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE).stdout)["report"]
    found = {}
    for job in report["jobs"]:
        (result,) = job["validationResult"]
        assert result["details"]["passedRules"] > 100
        rules = result["details"]["ruleSummaries"]
        name = Path(job["itemDetails"]["name"]).stem
        found[name] = [f"{rule['clause']}-{rule['testNumber']}" for rule in rules]
    return found


@pytest.mark.parametrize("name", SIGNED)
def test_a_signed_certificate_is_pdf_a_3b(broken_rules, name):
    assert broken_rules[name] == []


def test_verapdf_finds_the_flaw_of_the_first_release(broken_rules):
    assert broken_rules["released"] == ["6.1.9-1"]
