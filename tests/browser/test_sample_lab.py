"""The sample lab, served from the installed wheel where there is one."""

import pytest

from tests import wheel
from tests.browser import survey
from tests.browser.people import log_in, logins_of
from tests.lab import pdf_text
from tests.server import Server, wait_for


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    options = {}
    environment = {"DATABASE_URL": "sqlite:////nonexistent/real.sqlite3"}
    if wheel.PATH:
        options["program"] = [wheel.install(folder / "site")]
        environment["PYTHONPATH"] = str(folder / "site")
    with Server(folder, "--demo", environment=environment, **options) as server:
        yield server


def test_it_is_whole_and_apart_from_a_real_lab(demo):
    assert sorted(logins_of(demo)) == ["admin", "customer", "signatory", "technician", "tunnel"]
    for path in (
        "/login/",
        "/static/css/lab.css",
        "/static/js/calibrations/entry.js",
        "/scripts/plotly.js",
    ):
        assert demo.fetch(path)[0] == 200
    token = demo.command("token", "customer", "--demo").strip()
    calibration = demo.poll("certificates/1/", token, "issued")["calibration"]
    assert "simulated" in pdf_text(demo.fetch("/api/v1/certificates/1/pdf/", token)[1]).lower()
    assert demo.api(f"calibrations/{calibration}/", token)["points"][0]["dynamic_pressure_pa"] > 0
    for name, status, corrected_by in (
        ("STABLE", "stable", "model"),
        ("DRIFTING", "drifting", "model"),
        ("REPAIRED", "stable", ""),
        ("DENSITY", "stable", "instrument"),
    ):
        (item,) = demo.api(f"anemometers/?serial_number=SIM-{name}", token)["results"]
        route = f"anemometers/{item['id']}/degradation/"
        report = wait_for(lambda route=route: (found := demo.api(route, token))["up_to_date"] and found)
        assert report["status"] == status
        assert bool(report["cause"]) == (name == "REPAIRED")
        assert report["density_corrected_by"] == corrected_by
    assert demo.command("verify", "--demo").startswith("Whole")
    assert [path.name for path in (demo.folder / "data").iterdir()] == ["demo"]


def test_no_link_is_dead_and_axe_finds_nothing_serious(demo, visitor):
    """On the fewest pages that together have every sort of element. The survey itself takes them all."""
    page = visitor(demo.url)
    log_in(page, "admin", logins_of(demo)["admin"])
    pages = dict(survey.pages(page, 1))
    faults = []
    assert len(pages) > 80
    unseen = set().union(*pages.values())
    while unseen:
        address = max(pages, key=lambda each: len(pages[each] & unseen))
        unseen -= pages[address]
        faults += survey.faults(page, address)
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size(survey.PHONE)
    assert faults + survey.faults(page, demo.url) == []
