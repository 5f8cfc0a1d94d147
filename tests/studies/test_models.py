import math
from functools import partial

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from apps.anemometry.aerodynamics import factor, third_harmonic
from apps.anemometry.aerodynamics.comparison import KnownRotor, attempt, compare
from apps.anemometry.aerodynamics.cup import Cup, ForceTable, FourierSeries
from apps.anemometry.aerodynamics.factor import Model, NoSolution, Solver
from apps.anemometry.aerodynamics.torque import Correction, attack_angle
from apps.anemometry.line import CannotFit

UNEVEN = FourierSeries((0.36, 0.9, 0.1, -0.15), (0.05, -0.02))
CORRECTION = Correction(12, 0.3, 60)


def uneven(alpha):
    even = 0.36 + 0.9 * math.cos(alpha) + 0.1 * math.cos(2 * alpha) - 0.15 * math.cos(3 * alpha)
    return even + 0.05 * math.sin(alpha) - 0.02 * math.sin(2 * alpha)


def torque(theta, k, force):
    """From the wind's two components in the cup's frame."""
    along = math.cos(theta) - 1 / k
    across = math.sin(theta)
    return (along**2 + across**2) * force(math.atan2(across, along))


@pytest.mark.parametrize(
    ("model", "ratio", "expected"),
    [
        (Model.RAMACHANDRAN, 2.5, 2.5),
        (Model.KONDO, 2.5, 3.5029),
        (Model.KONDO, 3, 4.2978),
        (Model.IDR, 2, 2.5583),
        (Model.IDR, 2.5, 3.4272),
        (Model.IDR, 3, 4.2412),
        (Model.IDR_IMPROVED, 2.5, 3.5029),
    ],
)
def test_check_values(model, ratio, expected):
    assert round(Solver(model, radius_ratio=0.4).factor(Cup.simple(ratio)), 4) == expected


def test_two_cups_balance():
    assert factor.two_cup(0.25) == 3
    k = Solver(Model.TWO_CUP).factor(Cup(UNEVEN))
    assert torque(0, k, uneven) == pytest.approx(-torque(math.pi, k, uneven))


def test_the_largest_angle_between_wind_and_rotor_in_p12():
    theta = np.linspace(0, math.pi, 2001)
    largest = [np.degrees(np.abs(attack_angle(theta, k) - theta).max()) for k in (2.5, 3, 3.5)]
    assert np.round(largest, 1).tolist() == [23.6, 19.5, 16.6]


def test_ramachandran_is_the_ratio_of_his_integrals():
    a = quad(uneven, 0, math.tau)[0]
    b = quad(lambda x: uneven(x) * math.cos(x), 0, math.tau)[0]
    assert factor.ramachandran(Cup(UNEVEN)) == pytest.approx(2 * b / a)


@pytest.mark.parametrize(
    ("model", "force"),
    [
        (Model.KONDO, uneven),
        (
            Model.KONDO_SHIELDED,
            lambda a: 0 if 70 < math.degrees(a) < 130 or -105 < math.degrees(a) < -80 else uneven(a),
        ),
        (
            Model.IDR_IMPROVED,
            lambda a: uneven(a + math.radians(12)) * (1 + 0.4 * 0.3 * math.sin(a + math.pi / 3)),
        ),
    ],
)
def test_the_torque_integrated_over_the_rotors_angle_vanishes(model, force):
    k = Solver(model, 0.4, CORRECTION).factor(Cup(UNEVEN))
    edges = [alpha - math.asin(math.sin(alpha) / k) for alpha in np.radians([70, 130, 255, 280])]
    assert quad(torque, 0, math.tau, (k, force), points=edges)[0] == pytest.approx(0, abs=1e-8)
    assert np.mean([torque(theta, 1.1 * k, force) for theta in np.radians(range(360))]) > 0.01


def test_idr_has_no_root_below_its_least_ratio():
    k = np.linspace(1.0001, 20, 200_000)
    root = np.sqrt(1 + k**2)

    def eq_15(ratio):
        return (1 + k**-2) * (1 - ratio / 2 / root) - ratio / 4 / k * (k / root + (3 * k**2 - 4) / (k**2 - 1))

    for ratio in (0, 1, 1.5, 1.5936):
        assert eq_15(ratio).min() > 0
        with pytest.raises(NoSolution, match=r"1\.5937 or more"):
            factor.idr(ratio)
    for ratio in (1.5937, 1.6, 8):
        assert factor.idr(ratio) == pytest.approx(k[eq_15(ratio) < 0].max(), abs=1e-4)
    with pytest.raises(NoSolution, match=r"no K below 1\.5248"):
        Solver(Model.IDR).force_ratio(1.5)


@pytest.mark.parametrize("model", Model)
def test_backwards_undoes_forwards(model):
    solver = Solver(model, 0.4, CORRECTION)
    for ratio in np.random.default_rng(1).uniform(1.6, 12, 8):
        assert solver.force_ratio(solver.factor(Cup.simple(ratio))) == pytest.approx(ratio, rel=1e-9)


@pytest.mark.parametrize("model", Model)
@pytest.mark.parametrize("terms", [(1, 0.9), (0, 0), (-0.3, 0.9), (-0.4, -1), (0.4, -1), (1, 0)])
def test_a_cup_that_cannot_balance(model, terms):
    with pytest.raises(NoSolution, match="No solution"):
        Solver(model).factor(Cup(FourierSeries(terms)))


def test_any_force_gives_a_factor_or_a_reason_whatever_its_scale():
    chance = np.random.default_rng(2)
    solved = 0
    for _ in range(25):
        terms = chance.normal([0.3, 0.8, 0, 0, 0], 0.4)
        for model in Model:
            solver = Solver(model, 1, Correction(*chance.uniform([-90, -1, -360], [90, 1, 360])))
            cups = (Cup(FourierSeries(tuple(terms * scale))) for scale in (1, 1e-200))
            (k, problem), (tiny, _) = (attempt(partial(solver.factor, cup)) for cup in cups)
            assert problem or 1 <= k <= factor.LARGEST_FACTOR
            assert tiny == pytest.approx(k)
            solved += not problem
    assert solved > 30


def test_the_bracket_of_r17_eq_20():
    low, high, usual = (third_harmonic.bracket(factor.idr(ratio)) for ratio in (2, 2.05, 2.5))
    assert round(usual, 4) == -0.2236
    assert low > 0 > high


def test_r17_eq_20_in_si_units():
    rotor = KnownRotor(None, 50, 60, 4e-5, 1.2)
    expected = math.pi / 8 * 1.2 * 0.06**5 / 4e-5 * 0.2236 * 0.9 * (25 / 60) ** 2
    found = compare(Cup(FourierSeries((0.36, 0.9))), rotor, Correction())
    assert found.third_harmonic.by_series == pytest.approx(expected, rel=0.00005 / 0.2236)


# The second cup is where eq. 20 passes through zero; the rotor's ripple does not.
@pytest.mark.parametrize(
    ("series", "force"),
    [(UNEVEN, uneven), (FourierSeries((0.4, 0.808)), lambda a: 0.4 + 0.808 * math.cos(a))],
)
def test_a_rotor_followed_in_time_has_the_predicted_factor_and_ripple(series, force):
    wind = 10
    radius = 0.06
    inertia = 4e-5
    grip = 1.2 / 2 * math.pi * 0.025**2 * radius * wind**2 / inertia

    def motion(_, state):
        theta, omega = state
        k = wind / (omega * radius)
        return omega, grip * sum(torque(theta + lead * math.tau / 3, k, force) for lead in range(3))

    path = solve_ivp(motion, (0, 2.6), (0, 55), "LSODA", rtol=1e-8, atol=1e-8, dense_output=True).sol
    rate = float(path(2.55)[0] - path(2.05)[0]) / 0.5
    omega = path(2.6 - math.tau / rate * np.arange(240) / 240)[1]
    spectrum = np.abs(np.fft.rfft(omega))
    found = compare(Cup(series), KnownRotor(None, 50, 60, inertia, 1.2), Correction())
    # The prediction takes the rate as steady, so it is good to about the ripple's own size, 1 %.
    assert found.third_harmonic.by_torque == pytest.approx(2 * spectrum[3] / spectrum[0], rel=0.01)
    assert found.of(Model.KONDO).anemometer_factor == pytest.approx(wind / (omega.mean() * radius), rel=1e-3)


def test_a_table_at_uneven_steps_gives_back_its_series_and_factor():
    angles = np.append(np.arange(-180, 0, 10), np.arange(0, 181, 4))
    table = ForceTable.of(angles, [uneven(math.radians(angle)) for angle in angles])
    fit = table.fourier_fit(3)
    assert [*fit.cosines, *fit.sines] == pytest.approx([*UNEVEN.cosines, *UNEVEN.sines, 0])
    assert table.scatter_about(fit) == pytest.approx(0, abs=1e-12)
    assert table.fourier_fit(1).cosines == pytest.approx((0.36, 0.9), abs=1e-3)
    assert factor.kondo(table) == pytest.approx(factor.kondo(UNEVEN))


def test_a_table_passes_through_its_points_even_at_a_stall():
    angles = np.arange(0, 360, 15)
    values = np.where(np.cos(np.radians(angles)) > 0.3, 1.4, -0.4)
    table = ForceTable.of([*angles, 360, 720], [*values, 1.3, 1.5])
    assert table(np.radians(angles - 360)) == pytest.approx(values)
    assert np.abs(table(np.linspace(0, math.tau, 1000)) - 0.5).max() < 0.95


@pytest.mark.parametrize("side", [1, -1])
def test_half_a_table_is_mirrored_and_its_order_limited(side):
    angles = side * np.arange(0, 181, 30)
    table = ForceTable.of(angles, 0.36 + 0.9 * np.cos(np.radians(angles)))
    assert table.mirrored
    assert table.fourier_fit(24).cosines == pytest.approx((0.36, 0.9, 0, 0, 0, 0))
    assert round(factor.kondo(table), 4) == 3.5029


@pytest.mark.parametrize(
    ("angles", "gap"),
    [(np.linspace(0, 6, 40), "6° and 354°"), (range(0, 271, 10), "270° and 360°"), ([0], "0° and 360°")],
)
def test_a_table_with_a_gap_or_in_radians_is_refused(angles, gap):
    with pytest.raises(CannotFit, match=gap):
        ForceTable.of(angles, np.ones(len(angles)))


def test_warnings_outside_the_models_range():
    assert compare(Cup.simple(2.5), KnownRotor(3.4, 50, 60, 4e-5), Correction()).warnings == []
    found = compare(Cup.simple(5), KnownRotor(1.4, 70, 60, 1e-8), Correction())
    starts = [
        "The measured K is 1.40",
        "Kondo's K is 7.38",
        "The radius ratio is 0.583",
        "The predicted third",
    ]
    assert [text[: len(start)] for text, start in zip(found.warnings, starts, strict=True)] == starts
    assert found.of(Model.IDR).anemometer_factor == pytest.approx(7.352, abs=1e-3)
    assert found.of(Model.IDR).c1_over_c0 is None
    lacking = compare(Cup.simple(2.5), KnownRotor(), CORRECTION).of(Model.IDR_IMPROVED)
    assert lacking.anemometer_factor is None
    assert "needs the cup diameter" in lacking.problem


def closest_to(measured):
    found = compare(Cup(FourierSeries((0.36, 0.9))), KnownRotor(measured), Correction())
    return [each.model for each in found.closest]


@pytest.mark.parametrize(
    ("measured", "models"),
    [(2.5, [Model.RAMACHANDRAN]), (3.43, [Model.IDR]), (3.5, [Model.KONDO, Model.IDR_IMPROVED]), (None, [])],
)
def test_the_closest_model_is_named_with_any_that_tie(measured, models):
    assert closest_to(measured) == models
