import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from apps.anemometry.aerodynamics.improved_fit import ImprovedFit, fit_improved
from apps.anemometry.aerodynamics.laws import Form
from apps.anemometry.aerodynamics.rotors import Dimensions, MeasuredRotor
from apps.anemometry.aerodynamics.study import CannotPredict, study
from apps.anemometry.line import CannotFit
from tests.studies.published import CLIMATRONICS, ORNYTION, TABLE_2_CLIMATRONICS, TABLE_2_ORNYTION

BOTH = pytest.mark.parametrize("rotors", [CLIMATRONICS, ORNYTION], ids=["climatronics", "ornytion"])


def of_size(*diameters):
    return [rotor for rotor in CLIMATRONICS if rotor.cup_diameter_mm in diameters]


def test_the_sample_lab_holds_table_1_of_p12(reference):
    with (reference / "data" / "rotor-geometry-2012.csv").open() as file:
        names = ("cup_diameter_mm", "cup_center_radius_mm", "slope_per_revolution", "offset")
        rows = [MeasuredRotor(*(float(row[name]) for name in names)) for row in csv.DictReader(file)]
    assert rows == CLIMATRONICS + ORNYTION


@pytest.mark.parametrize(
    ("rotors", "table"), [(CLIMATRONICS, TABLE_2_CLIMATRONICS), (ORNYTION, TABLE_2_ORNYTION)]
)
def test_table_2_of_p12(rotors, table):
    for size, (diameter, slope, intercept, r_squared) in zip(study(rotors).cup_sizes, table, strict=True):
        line = size.slope_per_revolution
        assert size.cup_diameter_mm == diameter
        # The paper fitted unrounded slopes, so the last digit may differ by one.
        assert abs(round(line.slope * 1e5) - round(slope * 1e5)) <= 1
        assert abs(round(line.intercept * 1e4) - round(intercept * 1e4)) <= 1
        assert abs(round(line.r_squared * 1e5) - round(r_squared * 1e5)) <= 1
        points = [(rotor.cup_center_radius_mm, rotor.offset) for rotor in size.rotors]
        assert [size.offset.slope, size.offset.intercept] == pytest.approx(
            np.polyfit(*np.transpose(points), 1)
        )


@pytest.mark.parametrize(("rotors", "shares"), [(CLIMATRONICS, [7.4, 4.1, 2.8]), (ORNYTION, [8.6, 4.7, 3.2])])
def test_the_offset_deviations_of_p12(rotors, shares):
    found = study(rotors)
    assert [round(100 * found.mean_offset_share(speed), 1) for speed in (4, 7, 10)] == shares


def test_the_slope_and_factor_of_p12():
    climatronics = study(CLIMATRONICS)
    ornytion = study(ORNYTION)
    assert round(climatronics.laws.s, 3) == round(ornytion.laws.s, 3) == 0.030
    assert round(climatronics.long_arm_factor, 2) == 4.77


@BOTH
def test_the_joint_fit_leaves_under_2_percent_and_a_general_optimiser_does_no_better(rotors):
    found = study(rotors)
    assert found.laws.form == Form.FULL
    assert found.warnings == []
    assert found.residuals.largest.slope_fraction < 0.02
    radius, area, slope = np.array(
        [(r.cup_center_radius_mm, r.cup_area_mm2 / 3000, r.slope_per_revolution) for r in rotors]
    ).T
    best = least_squares(
        lambda p: (p[0] * radius - area * (p[1] + p[2] * area ** -p[3])) / slope - 1, [0.03, 0, 0.3, 1]
    )
    assert found.residuals.rms.slope_fraction == pytest.approx(np.sqrt(np.mean(best.fun**2)), rel=1e-4)


def test_laws_with_exponents_off_the_grid_are_recovered():
    def true(diameter, radius):
        area = math.pi * diameter**2 / 4
        slope = 0.029 * radius - area * (2e-5 + 0.04 * area**-0.737)
        return MeasuredRotor(diameter, radius, slope, (5e-4 + 30 * area**-1.14) * radius - 90 * area**-0.86)

    found = study([true(rotor.cup_diameter_mm, rotor.cup_center_radius_mm) for rotor in CLIMATRONICS])
    new = found.predict(Dimensions(55, 90))
    # The grid's step may cost the last digit to which A_r is stated.
    assert new.slope_per_revolution == pytest.approx(true(55, 90).slope_per_revolution, abs=1e-4)
    assert new.offset == pytest.approx(true(55, 90).offset, abs=5e-4)
    assert new.warnings == []


@pytest.mark.parametrize(
    "rotors",
    [ORNYTION[::2], of_size(60), of_size(50, 80), [*of_size(50, 80), CLIMATRONICS[9]], CLIMATRONICS[1:9]],
    ids=["full", "one size", "two sizes", "a size with one rotor", "just enough for exponents"],
)
def test_leave_one_out_equals_fitting_again_without_the_rotor(rotors):
    for row in study(rotors).rotors:
        new = study([other for other in rotors if other != row.rotor]).predict(row.rotor)
        turns = (10 - row.rotor.offset) / row.rotor.slope_per_revolution
        assert vars(row.leave_one_out) == pytest.approx(
            {
                "slope_fraction": new.slope_per_revolution / row.rotor.slope_per_revolution - 1,
                "offset_mps": new.offset - row.rotor.offset,
                "speed_mps": new.slope_per_revolution * turns + new.offset - 10,
            }
        )


def test_repeats_are_averaged_and_cannot_vouch_for_each_other():
    twins = [
        replace(rotor, offset=rotor.offset + step, cup_diameter_mm=rotor.cup_diameter_mm + step)
        for rotor in CLIMATRONICS
        for step in (0.01, -0.01)
    ]
    found = study(reversed(twins))
    assert [row.rotor.calibrations for row in found.rotors] == [2] * 21
    assert vars(found.leave_one_out.rms) == pytest.approx(vars(study(CLIMATRONICS).leave_one_out.rms))


def test_one_cup_size_predicts_its_own_size_alone():
    found = study(of_size(50))
    slope, intercept = np.polyfit([40, 60, 80, 100], [rotor.offset for rotor in of_size(50)], 1)
    assert found.predict(Dimensions(50, 70)).offset == pytest.approx(slope * 70 + intercept)
    with pytest.raises(CannotPredict, match="says nothing about cups of 60 mm"):
        found.predict(Dimensions(60, 70))


def test_two_cup_sizes_on_two_arms_predict_a_rotor_between_them():
    found = study(rotor for rotor in of_size(50, 70) if rotor.cup_center_radius_mm in (60, 100))
    between = CLIMATRONICS[9]
    assert str(between) == "60/80"
    assert found.leave_one_out.rotors == 4
    new = found.predict(between)
    assert new.slope_per_revolution == pytest.approx(between.slope_per_revolution, rel=0.02)
    assert new.offset == pytest.approx(between.offset, abs=0.1)


def test_a_rotor_that_the_others_cannot_predict_is_owned_up_to():
    found = study([*of_size(60), CLIMATRONICS[-1]])
    assert found.rotors[-1].leave_one_out is None
    assert found.leave_one_out.rotors == 5
    assert "held at 1" in found.warnings[0]
    assert "cannot predict 1 of the rotors" in found.warnings[1]


def test_a_mistyped_rotor_is_named():
    rotors = [*CLIMATRONICS[:9], replace(CLIMATRONICS[9], slope_per_revolution=2.6464), *CLIMATRONICS[10:]]
    assert "check rotor 60/80" in study(rotors).warnings[0]


@pytest.mark.parametrize(
    ("rotors", "cause"),
    [
        (CLIMATRONICS[:2] * 5, "number of different rotors is 2"),
        (CLIMATRONICS[1:4], "number of different rotors is 3"),
        ([rotor for rotor in CLIMATRONICS if rotor.cup_center_radius_mm == 60], "at one centre radius"),
    ],
)
def test_rotors_that_cannot_give_the_laws(rotors, cause):
    with pytest.raises(CannotPredict, match=cause):
        study(rotors).predict(Dimensions(50, 60))


def test_far_from_the_measured_rotors():
    found = study(CLIMATRONICS)
    (warning,) = found.predict(Dimensions(80, 150)).warnings
    assert "centre radius of 150 mm is outside the 40 to 140 mm" in warning
    assert "radius ratio of 0.8889" in found.predict(Dimensions(80, 45)).warnings[0]
    with pytest.raises(CannotPredict, match="impossible line"):
        found.predict(Dimensions(2, 5))
    with pytest.raises(CannotFit, match="225 different rotors"):
        study(MeasuredRotor(20 * 1.05**i, 50 * 1.05**j, 2, 0.2) for i in range(15) for j in range(15))


def test_the_improved_model_is_recovered_and_follows_the_published_rotors():
    true = ImprovedFit(2.8, 0.3)
    made = [
        replace(
            r, slope_per_revolution=true.factor(r.radius_ratio) * math.tau * r.cup_center_radius_mm / 1000
        )
        for r in CLIMATRONICS
    ]
    assert vars(fit_improved(made)) == pytest.approx(vars(true), rel=1e-6)
    fit = fit_improved(ORNYTION)
    factors = [rotor.anemometer_factor for rotor in ORNYTION]
    misses = [fit.factor(rotor.radius_ratio) - rotor.anemometer_factor for rotor in ORNYTION]
    assert np.sum(np.square(misses)) < 0.1 * np.var(factors) * len(factors)
    assert fit_improved([rotor for rotor in ORNYTION if rotor.radius_ratio == 0.5]) is None


def test_any_possible_rotors_give_finite_figures_or_a_reason():
    chance = np.random.default_rng(7)
    predicted = 0
    for _ in range(25):
        diameters = 10 ** chance.uniform(0, 3, chance.integers(1, 5))
        rotors = []
        for diameter in chance.choice(diameters, chance.integers(1, 12)).tolist():
            radius = diameter * chance.uniform(0.5, 2)
            slope = radius * math.tau / 1000 * 10 ** chance.uniform(0.01, 1.69)
            rotors.append(MeasuredRotor(diameter, radius, slope, chance.uniform(-3, 3)))
        found = study(rotors)
        assert found.improved_model is None or abs(found.improved_model.eccentricity) < 1
        try:
            new = found.predict(rotors[0])
        except CannotPredict:
            continue
        predicted += 1
        assert np.isfinite([new.slope_per_revolution, new.offset, *vars(found.residuals.rms).values()]).all()
    assert predicted > 10


def test_each_of_the_42_published_rotors_is_predicted_from_the_other_20_of_its_anemometer():
    slopes = []
    offsets = []
    for rotors in (CLIMATRONICS, ORNYTION):
        for rotor in rotors:
            new = study([other for other in rotors if other != rotor]).predict(rotor)
            slopes.append(100 * abs(new.slope_per_revolution / rotor.slope_per_revolution - 1))
            offsets.append(abs(new.offset - rotor.offset))
    assert round(max(slopes), 1) == 2.6
    assert round(np.sqrt(np.mean(np.square(slopes))), 1) == 1.1
    assert sum(slope > 1 for slope in slopes) == 12
    assert round(max(offsets), 2) == 0.12
