import random
from statistics import stdev

import pytest

from apps.anemometry.ageing.control import Doubt, control_chart
from apps.anemometry.ageing.history import Limits
from tests.trends.histories import moment, season, seen
from tests.trends.lab import calibrate, degradation


def chart(*series):
    days = iter(range(1000))
    return control_chart(
        [[seen(next(days), shift) for shift in shifts] for shifts in series], 0.015, Limits()
    )


def steady(count, seed=1):
    chance = random.Random(seed)
    return [chance.gauss(0, 0.008) for _ in range(count)]


def test_the_first_twenty_good_runs_give_the_reproducibility():
    assert chart(steady(9)).reproducibility_mps is None
    assert chart([*steady(5), 0.3, *steady(30)[5:]]).reproducibility_mps == pytest.approx(
        stdev(steady(20)) + 0.0005, abs=0.0005
    )


def test_a_steady_tunnel_seldom_alarms():
    points = [point for seed in range(100) for point in chart(steady(40, seed)).points]
    assert sum(bool(point.fault) for point in points) / len(points) < 0.01


def test_doubt_runs_from_the_last_good_run_to_the_next():
    assert chart([*steady(12), 0.08, 0.07, 0, -0.09]).doubts == [
        Doubt(moment(11), moment(14)),
        Doubt(moment(14), None),
    ]
    assert chart([0, 0.2], [0.5, 0.5]).doubts == [Doubt(moment(0), moment(2))]


def test_a_small_lasting_step_shows_after_eight_runs():
    found = chart([0.008, -0.008] * 10 + [0.015] * 8)
    assert [point.fault for point in found.points[-2:]] == ["", "one_sided"]
    assert found.doubts == [Doubt(moment(19), None)]


def monthly(air, faults, sensitive, seed):
    runs = [
        seen(month / 12, noise + faults.get(month, 0), air(month / 12), sensitive)
        for month, noise in enumerate(steady(30, seed))
    ]
    return control_chart([runs], 0.015, Limits())


def test_the_seasons_effect_on_the_reference_is_not_blamed_on_the_tunnel():
    charts = [monthly(season, {29: 0.09}, True, seed) for seed in range(10)]
    assert sum(bool(point.fault) for each in charts for point in each.points[:-1]) <= 2
    assert all(each.points[-1].fault and each.reproducibility_mps <= 0.012 for each in charts)


@pytest.mark.parametrize("start", [6, 14, 27])
def test_a_fault_in_unusual_air_is_not_taken_for_the_seasons(start):
    faults = dict.fromkeys(range(start, start + 3), 0.09)
    found = monthly(lambda years: 1.15 if round(12 * years) in faults else 1.2, faults, False, 1)
    assert [month for month, point in enumerate(found.points) if point.fault] == list(faults)


def test_a_tunnels_drift_warns_on_its_runs_and_is_not_blamed_on_the_instrument(lab):
    reference = lab.add("anemometers", model=lab.model, serial_number="REF", customer=lab.other)
    page = lab.technician.submit(
        "/tunnels/references/add/", {"tunnel": lab.tunnel, "anemometer": "ref", "since": "2015-01-01"}
    )
    assert "REF" in page
    for years in (0, 2.5):
        calibrate(lab, years, anemometer=reference)
    before = [calibrate(lab, years) for years in (0.1, 1, 2)][-1]
    doubted = calibrate(lab, 3, 0.15, mounting_diameter_mm=34)
    assert degradation(lab)["status"] == "out_of_tolerance"

    failed = calibrate(lab, 3.1, 0.15, anemometer=reference)
    report, control = degradation(lab), lab.technician.get(f"tunnels/{lab.tunnel}/control-chart/")
    assert (control["up_to_date"], control["in_control"], control["doubts"][0]["until"]) == (
        True,
        False,
        None,
    )
    assert report["status"] == "insufficient_data"
    assert [each["tunnel_in_doubt"] for each in report["history"]] == [False, False, False, True]
    assert "out of control" in lab.technician.get(f"calibrations/{doubted['id']}/")["warnings"][-1]
    assert lab.technician.get(f"calibrations/{before['id']}/")["warnings"] == before["warnings"]
    for address in (
        "/",
        f"/tunnels/{lab.tunnel}/",
        f"/runs/{doubted['run']}/",
        f"/calibrations/{doubted['id']}/approve/",
    ):
        assert "out of control" in lab.signatory.page(address)
    assert "None was approved" in lab.signatory.submit("/review/", {"calibrations": doubted["id"]}, 409)

    lab.signatory.post(f"calibrations/{failed['id']}/reject/", {"reason": "Badly mounted."}, 200)
    assert not lab.technician.get(f"anemometers/{lab.anemometer}/degradation/")["up_to_date"]
    assert degradation(lab)["status"] == "out_of_tolerance"
