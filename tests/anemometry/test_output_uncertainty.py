"""The output's own uncertainty counts in the line and in the check, times the slope."""

import math

import pytest

from apps.anemometry.budget import Term
from apps.anemometry.checks import Limits
from apps.anemometry.evaluation import Conditions, evaluate
from apps.anemometry.outputs import OUTPUTS
from apps.anemometry.readings import Reading

LIMITS = Limits(13, 4, 16, 0.5, max_uncertainty_at_10_mps=0.1)
REFERENCE = Term("Tunnel", "speed", 0.025)
VOLTMETER = Term("Voltmeter", "output_voltage", 0.015)
AT_10 = 6
BAND_AT_10 = 12


def run(*terms, output="voltage", **values):
    """An instrument with a slope of 10 m/s per unit."""
    readings = [Reading(speed, speed / 10, speed, **values) for speed in range(4, 17)]
    return evaluate(readings, Conditions(LIMITS, terms=[REFERENCE, *terms], output=OUTPUTS[output]))


@pytest.mark.parametrize(
    "result", [run(output_uncertainty=0.03), run(VOLTMETER)], ids=["given", "from the budget"]
)
def test_30_millivolts_are_30_centimetres_a_second_and_fail_the_check(result):
    step = result.band[BAND_AT_10]
    assert step.expanded_uncertainty_mps == pytest.approx(math.hypot(0.05, 0.30))
    assert step.output_uncertainty_mps == pytest.approx(0.15)
    assert result.points[AT_10].residual_uncertainty_mps == pytest.approx(math.hypot(0.05, 0.30))
    assert result.checks[-1].passed is False
    assert "is 0.1521 m/s" in result.checks[-1].message


def test_a_line_on_the_output_leaves_the_reference_alone():
    point = run(VOLTMETER).points[AT_10]
    assert point.uncertainty.expanded_mps == pytest.approx(0.05)
    assert point.output_uncertainty.expanded == pytest.approx(0.03)


def test_a_line_on_one_kind_of_output_leaves_the_others_alone():
    result = run(VOLTMETER, output="frequency")
    assert result.points[AT_10].output_uncertainty.expanded is None
    assert result.band[BAND_AT_10].expanded_uncertainty_mps == pytest.approx(0.05)


def test_a_relative_line_is_a_share_of_the_output():
    band = run(Term("Gain", "output_voltage", 0.5, relative=True)).band
    assert band[0].output_uncertainty_mps == pytest.approx(0.02)
    assert band[-1].output_uncertainty_mps == pytest.approx(0.08)


def test_the_outputs_scatter_counts_at_a_point_and_not_twice_in_the_band():
    result = run(VOLTMETER, output_sd=0.2, sample_count=100)
    assert result.points[AT_10].output_uncertainty.expanded == pytest.approx(0.05)
    assert result.band[BAND_AT_10].output_uncertainty_mps == pytest.approx(0.15)


@pytest.mark.parametrize(("given", "stated"), [(0.001, 0.03), (0.04, 0.04)])
def test_a_given_uncertainty_cannot_hide_the_meter(given, stated):
    point = run(VOLTMETER, output_uncertainty=given).points[AT_10]
    assert point.output_uncertainty.expanded == pytest.approx(stated)


@pytest.mark.parametrize("values", [{}, {"output_uncertainty": 0}, {"output_sd": 0.001, "sample_count": 100}])
def test_a_voltage_from_an_unknown_meter_is_not_checked(values):
    check = run(**values).checks[-1]
    assert check.passed is None
    assert "the uncertainty of the voltage is neither given" in check.message


def test_an_unknown_meter_does_not_excuse_a_failure():
    assert run(Term("Tunnel", "speed", 0.2)).checks[-1].passed is False


def test_a_good_meter_passes():
    assert run(output_uncertainty=0.002).checks[-1].passed is True
