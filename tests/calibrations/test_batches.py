from datetime import timedelta

import pytest
from django.utils import timezone

from tests import published

AIR = {"temperature_c": 21.5, "pressure_hpa": 1003, "humidity_percent": 40}


def run_at(lab, minutes_ago, points=None, **values):
    at = (timezone.now() - timedelta(minutes=minutes_ago)).isoformat()
    points = points or [point | AIR for point in published.points()]
    return lab.technician.post("runs/", lab.run_body(points, performed_at=at, **values))["id"]


def taken_over(lab, run):
    return lab.technician.browser.get(f"/runs/add/?after={run}").context["form"].initial


@pytest.mark.parametrize(("minutes_ago", "kept"), [([50], True), ([70], False), ([70, 10], False)])
def test_air_is_taken_over_for_an_hour_after_it_was_first_read(lab, minutes_ago, kept):
    *_, last = (run_at(lab, minutes, order_reference="PO-1") for minutes in minutes_ago)
    initial = taken_over(lab, last)
    assert initial["order_reference"] == "PO-1"
    assert initial.get("temperature_c") == (21.5 if kept else None)


def test_air_that_was_read_for_each_point_is_not_taken_over(lab):
    points = [
        point | AIR | {"temperature_c": 20 + index / 10} for index, point in enumerate(published.points())
    ]
    assert not taken_over(lab, run_at(lab, 1, points)).keys() & AIR.keys()


def test_the_last_runs_verdict_shows_before_and_after_its_fit(lab):
    run = run_at(lab, 1, published.points()[:9])
    for _ in range(2):
        assert "of AN-1 is saved. It does not conform." in lab.technician.page(f"/runs/add/?after={run}")
        lab.work()
    assert "Does not conform" in lab.technician.page("/runs/")
