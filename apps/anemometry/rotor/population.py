"""Limits from the healthy units of one model (Roibas-Millan, Cubas and Pindado 2017, figure 8)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from ..arrays import SD_PER_MAD
from .readings import CLEAR, FINDINGS, percent
from .results import Analysis, Basis, Limits, Verdict

# Wide, because the first harmonic is skewed and the MAD of twenty units is itself uncertain.
POPULATION_DEVIATIONS = 5


def first_limits(population: Sequence[float], limits: Limits) -> tuple[Basis, float, float]:
    """The basis, and the suspect and damaged limits, for the first harmonic of a rotor without a baseline.

    All are fractions of the mean speed. `population` holds one value for each healthy unit.
    Source: this project's choice.
    """
    spread = _centre_and_reach(population, limits)
    if spread is None:
        return "default_limit", limits.suspect, limits.damaged
    centre, reach = spread
    # Very similar units must not make these limits tighter than those for a change from the baseline.
    return (
        "model_population",
        centre + max(reach, limits.change_suspect),
        centre + max(2 * reach, limits.change_damaged),
    )


def third_limits(population: Sequence[float], limits: Limits) -> tuple[float, float] | None:
    """The lowest and highest third harmonic of a sound rotor, or None with too few units.

    All are fractions of the mean speed. `population` holds one value for each healthy unit.
    Source: Roibas-Millan et al. (2017), figure 8, for the model's signature; the limits are this project's
    choice.
    """
    spread = _centre_and_reach(population, limits)
    if spread is None:
        return None
    centre, reach = spread
    reach = max(reach, limits.change_suspect)
    return max(centre - reach, 0.0), centre + reach


def with_third_harmonic(
    verdict: Verdict,
    analyses: Sequence[Analysis],
    baseline_third: float | None,
    population: Sequence[float],
    limits: Limits,
) -> Verdict:
    """The verdict, at least "suspect" if its third harmonic is unlike the model's.

    That shows what changes all three cups alike. A rotor that had the same figure at its healthy baseline was
    built so, and is left alone. Figures are fractions of the mean speed.
    Source: this project's choice.
    """
    bounds = third_limits(population, limits)
    third = verdict.third_harmonic
    if bounds is None or third is None:
        return verdict
    low, high = bounds
    verdict = replace(verdict, third_low_limit=low, third_high_limit=high)
    margin = CLEAR * median(each.harmonics[2].amplitude_uncertainty for each in analyses)
    if low - margin <= third <= high + margin:
        return verdict
    if baseline_third is not None and abs(third - baseline_third) < limits.change_suspect:
        return verdict
    finding = (
        f"three-per-turn speed variation is {percent(third)} of the mean speed, outside this model's range "
        f"of {percent(low)} to {percent(high)}. Look for wear or dirt on all three cups, or a rotor of "
        "another type."
    )
    if verdict.verdict in ("suspect", "damaged"):
        return replace(verdict, reason=f"{verdict.reason} Its {finding}", conclusive=True)
    return replace(
        verdict,
        verdict="suspect",
        basis=verdict.basis or "model_population",
        reason=f"{FINDINGS['suspect']}: its {finding}",
        conclusive=True,
        needs_baseline=False,
    )


def _centre_and_reach(population: Sequence[float], limits: Limits) -> tuple[float, float] | None:
    units = [float(unit) for unit in population if math.isfinite(unit)]
    if len(units) < max(limits.fewest_units, 1):
        return None
    centre = median(units)
    return centre, POPULATION_DEVIATIONS * SD_PER_MAD * median(abs(unit - centre) for unit in units)
