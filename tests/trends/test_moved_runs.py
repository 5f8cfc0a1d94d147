"""A simulated tunnel is good at years 0 and 1, and has jumped by year 3."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.anemometry.ageing.histories import moment
from tests.trends.lab import calibrate

WARNING = "took this run out of a doubt"


@pytest.fixture
def lab(lab):
    reference = lab.add("anemometers", model=lab.model, serial_number="REF", customer=lab.other)
    lab.add("reference-anemometers", tunnel=lab.tunnel, anemometer=reference, since="2015-01-01")
    for years, shift in ((0, 0), (1, 0), (3, 0.15)):
        calibrate(lab, years, shift, anemometer=reference)
    return lab


def corrected(lab, years, *corrections):
    run = calibrate(lab, years, mounting_diameter_mm=34)["run"]
    for changes in corrections:
        lab.technician.patch(f"runs/{run}/", changes | {"reason": "It was mistyped."})
    return lab.result_of(run)


def at(years):
    return {"performed_at": moment(years).isoformat()}


def cautions(lab, calibration):
    return " ".join(lab.signatory.get(f"calibrations/{calibration['id']}/")["cautions"])


@pytest.mark.parametrize("field", ["performed_at", "tunnel"])
def test_a_run_corrected_out_of_a_doubt_says_who_did_it_and_passes_no_batch(lab, field):
    other = lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1)
    moved = corrected(lab, 2, at(0.5) if field == "performed_at" else {"tunnel": other})
    assert f"{lab.technician.user.username} gave this reason: It was mistyped." in cautions(lab, moved)
    refusal = lab.signatory.post("calibrations/approve/", {"calibrations": [moved["id"]]}, 409)
    assert WARNING in refusal["detail"]
    assert lab.approve(moved)["number"]


def test_a_second_correction_does_not_hide_it(lab):
    assert WARNING in cautions(lab, corrected(lab, 2, at(0.5), at(0.6)))


def test_a_run_that_was_never_in_doubt_gets_no_such_warning(lab):
    assert WARNING not in cautions(lab, corrected(lab, 0.4, at(0.5)))


def test_the_warning_goes_once_the_tunnel_is_found_sound(lab):
    moved = corrected(lab, 2, at(0.5))
    (doubt,) = lab.signatory.get("tunnel-doubts/")["results"]
    lab.signatory.post(f"tunnel-doubts/{doubt['id']}/clear/", {"reason": "A loose cable."}, 200)
    assert WARNING not in cautions(lab, moved)


def test_the_list_asks_no_more_as_results_outside_the_doubt_grow(lab):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            lab.signatory.get("calibrations/")
        return len(captured)

    calibrate(lab, 0.2)
    queries()
    before = queries()
    calibrate(lab, 0.4)
    assert queries() == before
