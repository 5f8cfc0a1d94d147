"""The intervals, limits and summaries of trends and energy, on simulated histories."""

import math

import numpy as np
import pytest
from scipy import stats

from apps.anemometry.ageing.control import control_chart
from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.ageing.history import Limits
from apps.anemometry.ageing.site import Case
from apps.anemometry.ageing.wear import Exposure, wear_rates
from apps.anemometry.energy import Constants, Curve
from apps.calibrations.models import Calibration
from apps.energy.models import AepAssessment, Basis, PowerCurve
from apps.energy.services.outcomes import Site, outcome_of
from apps.trends.models import TrendSettings
from apps.trends.services.histories import History, Result
from apps.trends.services.reports import of_model
from tests import published
from tests.anemometry.ageing.histories import OFFSET, SLOPE, moment, seen, verdict_on

CURVE = Curve((3.0, 5.0, 8.0, 12.0, 25.0), (20.0, 400.0, 1800.0, 5000.0, 5000.0))


def energy_by_scipy(speeds, powers):
    """MWh a year in a Rayleigh wind of 7 m/s. `speeds` may have a row for each draw."""
    shares = np.diff(stats.rayleigh.cdf(speeds, scale=7 / math.sqrt(math.pi / 2)))
    return 8.76 * shares @ np.convolve(powers, [0.5, 0.5], "valid")


def nodes_of(curve):
    return np.array([curve.speeds_mps[0] - 0.5, *curve.speeds_mps]), np.array([0, *curve.powers_kw])


def test_the_drifts_coverage_factor_is_welch_and_satterthwaites():
    years = range(6)
    moved = [0, 0.04, -0.01, 0.05, 0.01, 0.04]
    line = stats.linregress(years, moved)
    variance = line.stderr**2 * 17.5
    # The reproducibility is taken as known; only the rest has the residuals' four degrees of freedom.
    freedom = variance**2 / ((variance - 0.015**2) ** 2 / 4)
    rate = verdict_on([seen(*each) for each in zip(years, moved, strict=True)]).rates[2]
    assert 5 < freedom < 20
    assert rate.drift_expanded_uncertainty_mps_per_year == pytest.approx(
        stats.t.ppf(0.975, freedom) * line.stderr
    )


def test_the_crossings_interval_pivots_on_the_middle_of_the_history():
    crossing = verdict_on([seen(year, 0.012 * year) for year in range(6)]).crossing
    margin = stats.norm.ppf(0.975) * 0.015 / math.sqrt(17.5)
    for day, rate in ((crossing.earliest_on, 0.012 + margin), (crossing.latest_on, 0.012 - margin)):
        assert day == moment(2.5 + (0.1 - 0.012 * 2.5) / rate).date()


def test_control_limits_are_prediction_intervals():
    moved = np.append(0, 0.008 * np.sin(2.4 * np.arange(1, 25)))
    points = control_chart(
        [[seen(day / 12, shift) for day, shift in enumerate(moved)]], 0.015, Limits()
    ).points
    for index, before in ((5, 5), (10, 10), (24, 20)):
        deviation = math.ceil(1000 * moved[:before].std(ddof=1)) / 1000
        reach = 3 * 0.015 if before < 10 else stats.t.interval(0.9973, before - 1)[1] * deviation
        assert points[index].centre_mps == pytest.approx(moved[:before].mean())
        assert points[index].limit_mps == pytest.approx(reach * math.sqrt(1 + 1 / before))


def test_wear_rates_are_a_regression_through_the_origin():
    months = np.array([(24, 0), (12, 12), (3, 30), (40, 6), (18, 3), (6, 20)])
    moved = months @ [0.002, 0.0005] + [0.01, -0.02, 0.015, 0, -0.01, 0.005]
    rates, squares, *_ = np.linalg.lstsq(months, moved)
    spreads = np.sqrt(np.linalg.inv(months.T @ months).diagonal())
    periods = [Exposure(1, *each, shift) for each, shift in zip(months, moved, strict=True)]
    for floor, reach in ((1e-7, stats.t.ppf(0.975, 4) * (squares[0] / 4) ** 0.5), (0.05, 1.959964 * 0.05)):
        found = wear_rates(periods, floor)
        assert [each.shift_mps_per_month for each in found] == pytest.approx(rates)
        assert [each.shift_expanded_uncertainty_mps_per_month for each in found] == pytest.approx(
            reach * spreads
        )


def test_a_models_mean_and_spread_are_of_each_instruments_latest_constants():
    latest = [seen(1, shift) for shift in (0.01, -0.03, 0.08)]
    histories = {
        unit: History([Result(each, unit, None, None, "") for each in (last, seen(0))])
        for unit, last in enumerate(latest)
    }
    fleet = of_model(histories, TrendSettings())["fleet"]
    for name in ("slope", "offset"):
        values = np.array([getattr(each, name) for each in latest])
        assert fleet[f"{name}_mean"] == pytest.approx(values.mean())
        assert fleet[f"{name}_sd"] == pytest.approx(values.std(ddof=1))


def test_an_assessments_intervals_against_monte_carlo():
    spreads = (7e-4, 0.17)
    covariance = -0.8 * 7e-4 * 0.17
    case = Case(CURVE, Constants(SLOPE, OFFSET), 1.2, Sensitivity(-0.004, -0.5, *spreads, covariance, 1.96))
    asked = AepAssessment(
        calibration=Calibration(),
        site_air_density_kgm3=1.1,
        calibration_air_density_kgm3=1.2,
        mean_speeds_mps=[7],
    )
    outcome = outcome_of(asked, Site(CURVE, case, Basis.INSTRUMENT))

    matrix = [[spreads[0] ** 2, covariance], [covariance, spreads[1] ** 2]]
    draws = np.random.default_rng(1).multivariate_normal([-0.004, -0.5], matrix, 20_000)
    slopes = SLOPE - 0.1 * draws[:, :1]
    offsets = OFFSET - 0.1 * draws[:, 1:]
    found = {f"site_{name}": outcome[f"site_{name}_correction_uncertainty"] for name in ("slope", "offset")}
    assert found == pytest.approx({"site_slope": slopes.std(), "site_offset": offsets.std()}, rel=0.02)
    # Its steps are all wider than 1 m/s, so the bins are those of 0.5 m/s.
    speeds = np.arange(2.5, 25.1, 0.5)
    powers = np.interp(speeds, *nodes_of(CURVE))
    for name, moved in (
        ("resource_assessment", slopes * (speeds - OFFSET) / SLOPE + offsets),
        ("power_curve_test", SLOPE * (speeds - offsets) / slopes + OFFSET),
    ):
        low, high = np.percentile(energy_by_scipy(moved, powers), [2.5, 97.5])
        margin = outcome["results"][0][f"{name}_expanded_uncertainty_mwh"]
        assert margin == pytest.approx((high - low) / 2, rel=0.02)


def test_a_comparison_between_two_tunnels_and_its_cost(lab):
    def calibrated(tunnel, shift, expanded):
        points = [
            {"reference_speed_mps": v + shift, "frequency_hz": 20 * v, "reference_uncertainty_mps": expanded}
            for v in published.SPEEDS
        ]
        return lab.calibrate(points, tunnel=tunnel)["id"]

    before = calibrated(lab.tunnel, 0, 0.06)
    after = calibrated(lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1), 0.07, 0.08)
    found = lab.technician.get(f"comparison/?before={before}&after={after}")
    uncertainty = math.hypot(0.015, 0.015, 0.03, 0.04)
    for row in found["shifts"]:
        assert row["shift_mps"] == pytest.approx(0.07)
        assert row["shift_uncertainty_mps"] == pytest.approx(uncertainty)
    cost = found["energy"]
    speeds, powers = nodes_of(PowerCurve.objects.get(pk=cost["power_curve"]).curve)
    for name, sign in (("resource_assessment", 1), ("power_curve_test", -1)):
        shifts = 0.07 + uncertainty * np.array([[-2], [0], [2]])
        low, middle, high = energy_by_scipy(speeds + sign * shifts, powers) - energy_by_scipy(speeds, powers)
        assert cost[f"{name}_mwh"] == pytest.approx(middle)
        assert cost[f"{name}_expanded_uncertainty_mwh"] == pytest.approx(abs(high - low) / 2)
