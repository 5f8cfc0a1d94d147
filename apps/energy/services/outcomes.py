"""From an assessment's inputs to its figures and words. Nothing is stored here."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.ageing.site import Case, Effects
from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.anemometry.energy import CannotAssess, Constants, Wind
from apps.calibrations.models import Calibration, CalibrationStatus

from ..models import AepAssessment, Basis
from . import sensitivity

EFFECTS = {
    "resource_assessment": "Resource assessment",
    "power_curve_test": "Power curve test",
    "turbine_density": "Turbine in this air",
}
# These come from the anemometer, so they have an uncertainty.
MEASURING_EFFECTS = ("resource_assessment", "power_curve_test")
UNITS = ("percent", "mwh", "money")
TYPICAL_MEAN_MPS = 7
USUAL_CUT_OUT_MPS = 20
DENSITY_MARGIN_KGM3 = 0.05
VOID = (CalibrationStatus.REJECTED, CalibrationStatus.SUPERSEDED, CalibrationStatus.WITHDRAWN)

Row = dict[str, Any]


def figure_names(effects: Sequence[str], units: Sequence[str] = UNITS) -> Iterator[str]:
    """The keys under which a row holds these effects."""
    for effect in effects:
        for unit in units:
            yield f"{effect}_{unit}"
            if effect in MEASURING_EFFECTS:
                yield f"{effect}_expanded_uncertainty_{unit}"


def main_row(assessment: AepAssessment) -> Row:
    """The result that its summary speaks of. Empty while it has none."""
    outcome = assessment.outcome
    for row in outcome.get("results", ()):
        if row["mean_speed_mps"] == outcome["main_mean_speed_mps"]:
            return dict(row)
    return {}


def _row(effects: Effects, price: float | None) -> Row:
    row: Row = {"aep_mwh": effects.aep_mwh}
    for name in EFFECTS:
        effect = getattr(effects, name)
        for unit, factor in (("percent", 100 / effects.aep_mwh), ("mwh", 1), ("money", price)):
            row[f"{name}_{unit}"] = None if factor is None else effect.mwh * factor
            if name != "turbine_density":
                known = factor is not None and effect.margin_mwh is not None
                row[f"{name}_expanded_uncertainty_{unit}"] = effect.margin_mwh * factor if known else None
    return row


def case_of(assessment: AepAssessment) -> tuple[Case, Basis]:
    """Raises CannotAssess."""
    calibration = assessment.calibration
    if assessment.slope_per_density is None or assessment.offset_per_density is None:
        found, basis = sensitivity.estimated(calibration.anemometer, assessment.customer_id)
    else:
        found = Sensitivity(assessment.slope_per_density, assessment.offset_per_density)
        basis = Basis.GIVEN
    constants = Constants(calibration.slope, calibration.offset)
    return Case(
        assessment.power_curve.curve, constants, assessment.calibration_air_density_kgm3, found
    ), basis


def _sentence(row: Row, used: Constants, true: Constants) -> str:
    error = row["resource_assessment_percent"]
    margin = row["resource_assessment_expanded_uncertainty_percent"]
    start = f"At this site, with a mean wind of {row['mean_speed_mps']:g} m/s, the calibration's constants"
    if abs(error) < 0.005 and (margin or 0) < 0.005:
        return f"{start} misjudge the annual energy by less than 0.01 %."
    if margin and margin > abs(error):
        return (
            f"{start} misjudge the annual energy by {error:+.2f} ± {margin:.2f} "
            "%, so the data cannot tell which way."
        )
    # The two can disagree: in very strong wind, more of it means more hours past the cut-out.
    mean = np.array([row["mean_speed_mps"]])
    reads_high = bool(used.reading_as(true)(mean)[0] < mean[0])
    link = "so" if reads_high == (error > 0) else "yet over the whole power curve"
    size = f"{abs(error):.2f}" + (f" ± {margin:.2f}" if margin else "")
    return (
        f"{start} make the wind read too {'high' if reads_high else 'low'}, {link} a resource assessment "
        f"{'overstates' if error > 0 else 'understates'} the annual energy by {size} %."
    )


def _warnings(calibration: Calibration, case: Case, basis: Basis, density: float) -> Iterator[str]:
    if calibration.status in VOID:
        yield f"The calibration is {calibration.status} now. Assess the instrument's current one instead."
    lowest = case.sensitivity.lowest_density_kgm3
    highest = case.sensitivity.highest_density_kgm3
    if lowest and highest and not lowest <= density <= highest:
        yield (
            f"The site's {density:.3f} kg/m³ lies outside the {lowest:.3f} to {highest:.3f} kg/m³ that the "
            "sensitivity was estimated over. The figures assume that the line goes on straight."
        )
    if basis == Basis.MODEL:
        yield (
            "The sensitivity is that of the model, not of this instrument. "
            "The intervals assume that all of its instruments respond alike."
        )
    if (last := case.curve.speeds_mps[-1]) < USUAL_CUT_OUT_MPS:
        yield f"The power curve ends at {last:g} m/s, and stronger wind counts as giving nothing."


def _while_possible(case: Case, name: str, places: list[tuple[float, Wind, float]]) -> list[Row]:
    """For a chart, which may reach beyond what the case allows."""
    rows = []
    for place, wind, density in places:
        try:
            row = _row(case.effects(wind, density), None)
        except CannotAssess:
            continue
        rows.append({name: place} | {key: value for key, value in row.items() if key.endswith("percent")})
    return rows


def _series(assessment: AepAssessment, case: Case, main_mps: float) -> Row:
    speeds = assessment.mean_speeds_mps
    shape = assessment.weibull_shape
    site = assessment.site_air_density_kgm3
    means = sorted({*np.arange(min(4, *speeds), max(11, *speeds) + 0.01, 0.5).tolist(), *speeds})
    both = site, case.calibration_density_kgm3
    around = np.linspace(min(both) - DENSITY_MARGIN_KGM3, max(both) + DENSITY_MARGIN_KGM3, 13)
    densities = sorted({*np.clip(around, *DENSITY_RANGE_KGM3).tolist(), *both})
    return {
        "by_mean_speed": _while_possible(
            case, "mean_speed_mps", [(each, Wind(each, shape), site) for each in means]
        ),
        "by_density": _while_possible(
            case, "air_density_kgm3", [(each, Wind(main_mps, shape), each) for each in densities]
        ),
    }


def results_of(assessment: AepAssessment, case: Case) -> list[Row]:
    """Raises CannotAssess."""
    return [
        {"mean_speed_mps": speed}
        | _row(
            case.effects(Wind(speed, assessment.weibull_shape), assessment.site_air_density_kgm3),
            assessment.price_per_mwh,
        )
        for speed in assessment.mean_speeds_mps
    ]


def outcome_of(assessment: AepAssessment, case: Case, basis: Basis) -> Row:
    density = assessment.site_air_density_kgm3
    results = results_of(assessment, case)
    main = min(results, key=lambda row: abs(row["mean_speed_mps"] - TYPICAL_MEAN_MPS))
    true = case.constants_at(density)
    found = case.sensitivity
    difference = abs(density - case.calibration_density_kgm3)
    spreads = {"slope": found.slope_per_density_uncertainty, "offset": found.offset_per_density_uncertainty}
    return {
        "results": results,
        "summary": _sentence(main, case.calibrated, true),
        "main_mean_speed_mps": main["mean_speed_mps"],
        "site_slope": true.slope,
        "site_offset": true.offset,
        **{
            f"site_{name}_correction_uncertainty": spread and spread * difference
            for name, spread in spreads.items()
        },
        "sensitivity": asdict(found),
        "warnings": list(_warnings(assessment.calibration, case, basis, density)),
        **_series(assessment, case, main["mean_speed_mps"]),
    }
