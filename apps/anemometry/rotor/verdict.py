"""One verdict for a run's signals, on the best basis at hand."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from .baseline import Unused, against_baseline
from .obstacles import is_stalled, obstacle_of, run_obstacle, stall_reason
from .population import first_limits, with_third_harmonic
from .readings import MARGIN, Reading, decide, first_uncertainty
from .results import Analysis, Evidence, Limits, Verdict

__all__ = ["Reading", "judge"]


def judge(
    evidence: Sequence[Evidence],
    baseline: Sequence[Evidence],
    population: Sequence[float],
    limits: Limits,
    third_population: Sequence[float] = (),
) -> Verdict:
    """Judge a run against the same body's baseline, else the model's healthy units, else fixed limits.

    `population` holds those units' first harmonics, and `third_population` their third. They and the limits
    are fractions of the mean speed. A rotor with a baseline is healthy only by that baseline. It is taken to
    have three cups.
    Source: Roibas-Millan et al. (2017), section 2, for the signs of damage; the limits are this project's
    choice.
    """
    if not evidence:
        return Verdict("not_assessable", None, "The run has no analysed signal to judge the rotor by.")
    if stalled := [each for each in evidence if is_stalled(each)]:
        return Verdict("stalled", None, stall_reason(stalled[0]), conclusive=True)
    if obstacle := run_obstacle(evidence):
        return Verdict("not_assessable", None, obstacle)
    usable = [each for each in evidence if not obstacle_of(each)]
    verdict = _on_best_basis(usable, baseline, population, limits)
    if verdict.verdict == "not_assessable" and not verdict.needs_baseline:
        return verdict
    analyses = [each.analysis for each in usable]
    spectrum = _spectrum(analyses, limits)
    verdict = replace(verdict, first_harmonic=spectrum[0], third_harmonic=_third(spectrum), spectrum=spectrum)
    earlier = _spectrum([each.analysis for each in baseline if not obstacle_of(each)], limits)
    return with_third_harmonic(verdict, analyses, _third(earlier), third_population, limits)


def _spectrum(analyses: list[Analysis], limits: Limits) -> list[float]:
    precise = [each for each in analyses if MARGIN * first_uncertainty(each) <= limits.suspect]
    by_order = zip(*(each.harmonics for each in precise or analyses), strict=False)
    return [median(harmonic.amplitude for harmonic in harmonics) for harmonics in by_order]


def _third(spectrum: list[float]) -> float | None:
    return spectrum[2] if len(spectrum) > 2 else None


def _on_best_basis(
    usable: list[Evidence], baseline: Sequence[Evidence], population: Sequence[float], limits: Limits
) -> Verdict:
    firsts = [
        Reading(each.analysis.harmonics[0].amplitude, first_uncertainty(each.analysis), each.wind_speed_mps)
        for each in usable
    ]
    plain = decide(firsts, *first_limits(population, limits))
    if not baseline:
        return plain
    own = against_baseline(usable, baseline, limits)
    if isinstance(own, Unused):
        return _without_baseline(plain, own)
    if own.verdict == "not_assessable" and plain.verdict in ("suspect", "damaged"):
        return replace(
            plain, reason=f"{plain.reason} The signals are too noisy to compare with the baseline."
        )
    return own


def _without_baseline(plain: Verdict, unused: Unused) -> Verdict:
    """The wider limits may find damage, but cannot rule out what the baseline would have shown."""
    if plain.verdict == "not_assessable":
        return plain
    why = f"The instrument's baseline was not used, because {unused.cause}."
    if plain.verdict != "healthy":
        return replace(plain, reason=f"{plain.reason} {why}")
    return Verdict(
        "not_assessable",
        None,
        f"{why} The rotor shows no large damage, but a small loss cannot be ruled out. {unused.cure}",
        needs_baseline=True,
    )
