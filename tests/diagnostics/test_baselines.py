"""A run that the lab has disowned is no baseline."""

from importlib import import_module

import pytest
from django.apps import apps

from apps.calibrations.models import Calibration
from tests.diagnostics.recordings import edges
from tests.diagnostics.test_findings import reject
from tests.diagnostics.test_verdicts import act, judged, visit


@pytest.fixture
def baseline(lab):
    return visit(lab, 2020, edges(disc=1))


@pytest.fixture
def later(lab, baseline):
    result = visit(lab, 2021, edges(disc=1, seed=1))
    assert judged(lab, result) == ("healthy", "own_baseline")
    return result


def test_rejecting_the_baseline_has_the_later_runs_judged_again(lab, baseline, later):
    reject(lab, baseline)
    assert judged(lab, later) == ("healthy", "default_limit")


def test_a_chosen_baseline_goes_with_its_withdrawn_certificate(lab, baseline, later):
    act(lab, baseline, "baseline")
    certificate = lab.certify(baseline)
    lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "A leak."}, 200)
    assert judged(lab, later) == ("healthy", "default_limit")


def test_a_rejected_run_cannot_be_chosen(lab, baseline):
    reject(lab, baseline)
    assert "rejected" in act(lab, baseline, "baseline", 409)["detail"]


def test_the_upgrade_has_verdicts_on_a_rejected_baseline_judged_again(lab, baseline, later):
    Calibration.objects.filter(pk=baseline["id"]).update(status="rejected")
    import_module("apps.diagnostics.migrations.0002_judge_without_void_baselines").judge_again(apps, None)
    assert judged(lab, later) == ("healthy", "default_limit")
