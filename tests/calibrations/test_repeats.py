"""A run that is saved or sent twice."""

import json

from apps.calibrations.models import Run
from tests import published
from tests.calibrations.test_importing import entry


def repeat_warnings(calibration):
    return [warning for warning in calibration["warnings"] if "repeats run" in warning]


def test_saving_again_with_another_order_and_procedure_says_what_is_not_saved(lab):
    lab.technician.submit("/runs/add/", entry(lab, order_reference="PO-1"))

    reply = json.loads(
        lab.technician.submit("/runs/add/", entry(lab, order_reference="PO-2", procedure=2), 409)
    )

    run = Run.objects.get()
    assert run.order_reference == "PO-1"
    assert reply["detail"].endswith("These later changes are not saved: procedure, order reference.")
    assert reply["saved_url"] == run.get_absolute_url()


def test_the_changed_page_can_be_saved_as_another_run(lab):
    lab.technician.submit("/runs/add/", entry(lab))
    fewer = published.points()[:9]
    reply = json.loads(lab.technician.submit("/runs/add/", entry(lab, fewer), 409))
    assert "points" in reply["detail"]

    lab.technician.submit("/runs/add/", entry(lab, fewer, key=reply["new_key"]))

    assert Run.objects.count() == 2


def test_a_run_that_repeats_another_gets_a_warning(lab):
    first = lab.calibrate(performed_at="2024-05-06T10:00:00Z")

    second = lab.calibrate(by=lab.machine, performed_at="2024-05-06T10:00:41Z")

    assert repeat_warnings(first) == []
    assert f"repeats run {first['run']}:" in repeat_warnings(second)[0]


def test_the_technician_is_warned_before_the_worker_has_fitted_it(lab):
    lab.calibrate()
    again = lab.technician.post("runs/", lab.run_body())

    assert "repeats run" in lab.technician.page(f"/runs/add/?after={again['id']}")


def test_other_points_at_the_same_time_are_no_repeat(lab):
    lab.calibrate()
    points = published.points()
    points[5]["frequency_hz"] += 0.01

    assert repeat_warnings(lab.calibrate(points)) == []


def test_a_run_that_replaces_a_rejected_one_is_no_repeat(lab):
    lab.signatory.post(f"calibrations/{lab.calibrate()['id']}/reject/", {"reason": "Wrong tunnel"}, 200)

    assert repeat_warnings(lab.calibrate()) == []
