"""From an assessment's inputs to its figures and words. Nothing is stored here."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from apps.anemometry import energy
from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.ageing.site import Case, Effect
from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.anemometry.energy import CannotAssess, Constants, Curve, Wind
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

FROM_SEASONS = (
    "The sensitivity was learnt from calibrations in different air. In one tunnel that is mostly a change of "
    "season, so it mixes temperature with density: cold also stiffens the bearings. "
    "At a site whose air is thin from altitude, the effect may differ."
)

Row = dict[str, Any]


@dataclass(frozen=True)
class Site:
    """What an assessment computes with. Without a sensitivity it has no `case`, and `lacking` says why."""

    curve: Curve
    case: Case | None = None
    basis: str = ""
    lacking: str = ""

    def effects(self, wind: Wind, density_kgm3: float) -> tuple[float, dict[str, Effect]]:
        """The annual energy in MWh, and the effects that can be known. Raises CannotAssess."""
        if self.case:
            found = self.case.effects(wind, density_kgm3)
            return found.aep_mwh, {name: getattr(found, name) for name in EFFECTS}
        aep_mwh = energy.productive_energy(self.curve, wind)
        change = Effect(energy.turbine_density_change(self.curve, wind, density_kgm3))
        return aep_mwh, {"turbine_density": change}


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


def table_rows(assessment: AepAssessment) -> list[Row]:
    """The mean speeds that were asked for, and the whole ones around them."""
    rows = {row["mean_speed_mps"]: row for row in assessment.outcome["by_mean_speed"]}
    whole = {speed: row for speed, row in rows.items() if speed % 1 == 0}
    shown = whole | {row["mean_speed_mps"]: row for row in assessment.outcome["results"]}
    return [shown[speed] for speed in sorted(shown)]


def _row(site: Site, wind: Wind, density_kgm3: float, price: float | None) -> Row:
    aep_mwh, effects = site.effects(wind, density_kgm3)
    row: Row = {"aep_mwh": aep_mwh} | dict.fromkeys(figure_names(list(EFFECTS)))
    factors = {"percent": 100 / aep_mwh, "mwh": 1.0}
    if price is not None:
        factors["money"] = price
    for name, effect in effects.items():
        for unit, factor in factors.items():
            row[f"{name}_{unit}"] = effect.mwh * factor
            if effect.margin_mwh is not None:
                row[f"{name}_expanded_uncertainty_{unit}"] = effect.margin_mwh * factor
    return row


def site_of(assessment: AepAssessment) -> Site:
    calibration = assessment.calibration
    curve = assessment.power_curve.curve
    if assessment.slope_per_density is None or assessment.offset_per_density is None:
        try:
            found, basis = sensitivity.estimated(calibration.anemometer, assessment.customer_id)
        except sensitivity.NoSensitivity as error:
            return Site(curve, lacking=str(error))
    else:
        found = Sensitivity(assessment.slope_per_density, assessment.offset_per_density)
        basis = Basis.GIVEN
    constants = Constants(calibration.slope, calibration.offset)
    return Site(curve, Case(curve, constants, assessment.calibration_air_density_kgm3, found), basis)


def _turbine_sentence(row: Row) -> str:
    change = row["turbine_density_percent"]
    return (
        f"At this site, with a mean wind of {row['mean_speed_mps']:g} m/s, the turbine yields "
        f"{abs(change):.2f} % {'less' if change < 0 else 'more'} than in the air of its power curve. "
        "What this air does to the anemometer is not known."
    )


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


def _warnings(calibration: Calibration, site: Site, density: float) -> Iterator[str]:
    if calibration.status in VOID:
        yield f"The calibration is {calibration.status} now. Assess the instrument's current one instead."
    if site.case is None:
        yield f"The errors of a resource assessment and of a power curve test are left out. {site.lacking}"
    elif site.basis != Basis.GIVEN:
        yield from _doubts_about_estimate(site.case.sensitivity, site.basis, density)
    if (last := site.curve.speeds_mps[-1]) < USUAL_CUT_OUT_MPS:
        yield f"The power curve ends at {last:g} m/s, and stronger wind counts as giving nothing."


def _doubts_about_estimate(found: Sensitivity, basis: str, density: float) -> Iterator[str]:
    lowest = found.lowest_density_kgm3
    highest = found.highest_density_kgm3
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
    yield FROM_SEASONS


def _at_mean_speed(assessment: AepAssessment, site: Site, mean_mps: float) -> Row:
    wind = Wind(mean_mps, assessment.weibull_shape)
    row = _row(site, wind, assessment.site_air_density_kgm3, assessment.price_per_mwh)
    return {"mean_speed_mps": mean_mps} | row


def _by_mean_speed(assessment: AepAssessment, site: Site) -> list[Row]:
    asked = assessment.mean_speeds_mps
    steps = np.arange(math.floor(min(4, *asked)), max(11, *asked) + 0.01, 0.5).tolist()
    rows = []
    for mean_mps in sorted({*steps, *asked}):
        with suppress(CannotAssess):  # A chart may reach beyond what the case allows.
            rows.append(_at_mean_speed(assessment, site, mean_mps))
    return rows


def _by_density(assessment: AepAssessment, site: Site, mean_mps: float) -> list[Row]:
    both = assessment.site_air_density_kgm3, assessment.calibration_air_density_kgm3
    around = np.linspace(min(both) - DENSITY_MARGIN_KGM3, max(both) + DENSITY_MARGIN_KGM3, 13)
    rows = []
    for density in sorted({*np.clip(around, *DENSITY_RANGE_KGM3).tolist(), *both}):
        with suppress(CannotAssess):
            row = _row(site, Wind(mean_mps, assessment.weibull_shape), density, None)
            in_percent = {name: row[name] for name in figure_names(list(EFFECTS), ["percent"])}
            rows.append({"air_density_kgm3": density} | in_percent)
    return rows


def results_of(assessment: AepAssessment, site: Site) -> list[Row]:
    """Raises CannotAssess."""
    return [_at_mean_speed(assessment, site, speed) for speed in assessment.mean_speeds_mps]


def _of_anemometer(case: Case, density: float, main: Row) -> Row:
    true = case.constants_at(density)
    found = case.sensitivity
    difference = abs(density - case.calibration_density_kgm3)
    of_slope = found.slope_per_density_uncertainty
    of_offset = found.offset_per_density_uncertainty
    return {
        "summary": _sentence(main, case.calibrated, true),
        "left_out": [],
        "site_slope": true.slope,
        "site_offset": true.offset,
        "site_slope_correction_uncertainty": of_slope and of_slope * difference,
        "site_offset_correction_uncertainty": of_offset and of_offset * difference,
        "sensitivity": asdict(found),
    }


def outcome_of(assessment: AepAssessment, site: Site) -> Row:
    """Raises CannotAssess."""
    density = assessment.site_air_density_kgm3
    results = results_of(assessment, site)
    main = min(results, key=lambda row: abs(row["mean_speed_mps"] - TYPICAL_MEAN_MPS))
    outcome = {
        "results": results,
        "main_mean_speed_mps": main["mean_speed_mps"],
        "warnings": list(_warnings(assessment.calibration, site, density)),
        "by_mean_speed": _by_mean_speed(assessment, site),
        "by_density": _by_density(assessment, site, main["mean_speed_mps"]),
    }
    if site.case:
        return outcome | _of_anemometer(site.case, density, main)
    return outcome | {
        "summary": _turbine_sentence(main),
        "left_out": list(MEASURING_EFFECTS),
        "sensitivity": None,
    }
