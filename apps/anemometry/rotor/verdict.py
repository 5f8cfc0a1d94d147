"""One verdict for a run's signals, on the best basis at hand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from ..arrays import SD_PER_MAD
from ..rounding import readable
from .analysis import FEWEST_PULSES
from .edges import FEWEST_SAMPLES_PER_PULSE
from .fingerprint import change_from
from .results import Analysis, Basis, Evidence, Limits, Outcome, Verdict

# A rate below this share of the expected one, or above its inverse, is far from it.
FAR = 0.6
# Unevenness that a turning rotor's inertia explains, and more than any disc's pattern does.
STEADY = 0.02
SWINGING = 0.1
LONGEST_SWING_PATTERN = 9
# A first harmonic beyond any disc's, and beyond a third harmonic that is taken for the first.
LOPSIDED = 0.03
# A reading counts only if the limit is this many standard uncertainties above zero, or below the reading.
MARGIN = 4
# Wide, because the first harmonic is skewed and the MAD of twenty units is itself uncertain.
POPULATION_DEVIATIONS = 5
BASELINE_SIGNALS = 3

LIMIT_NAMES: dict[Basis, str] = {
    "own_baseline": "limit",
    "model_population": "limit for this model",
    "default_limit": "default limit",
}
FINDINGS: dict[Outcome, str] = {
    "healthy": "The rotor shows no sign of damage",
    "suspect": "The rotor may be damaged and should be inspected",
    "damaged": "The rotor is damaged",
}


@dataclass(frozen=True)
class Reading:
    """One signal's first harmonic or its change, with a standard uncertainty, as fractions of the mean speed.

    Source: this project's choice.
    """

    value: float
    uncertainty: float
    wind_speed_mps: float

    def clearly_above(self, limit: float) -> bool:
        return self.value - MARGIN * self.uncertainty >= limit

    def decides(self, limit: float) -> bool:
        """Whether the reading is precise enough, or high enough, to be held against the limit."""
        return MARGIN * self.uncertainty <= limit or self.clearly_above(limit)


def judge(
    evidence: Sequence[Evidence], baseline: Sequence[Evidence], population: Sequence[float], limits: Limits
) -> Verdict:
    """Judge a run against the same body's baseline, else the model's healthy units, else fixed limits.

    `population` holds those units' first harmonics. They and the limits are fractions of the mean speed. The
    rotor is taken to have three cups.
    Source: Roibas-Millan et al. (2017), section 2, for the signs of damage; the limits are this project's
    choice.
    """
    if not evidence:
        return Verdict("not_assessable", None, "The run has no analysed signal to judge the rotor by.")
    if stalled := [each for each in evidence if _is_stalled(each)]:
        return Verdict("stalled", None, _stall_reason(stalled[0]))
    if obstacle := _run_obstacle(evidence):
        return Verdict("not_assessable", None, obstacle)
    usable = [each for each in evidence if not _obstacle(each)]
    verdict = _on_best_basis(usable, baseline, population, limits)
    if verdict.verdict == "not_assessable":
        return verdict
    spectrum = _spectrum([each.analysis for each in usable], limits)
    third = spectrum[2] if len(spectrum) > 2 else None
    return replace(verdict, first_harmonic=spectrum[0], third_harmonic=third, spectrum=spectrum)


def _rate_ratio(evidence: Evidence) -> float:
    """The rate over the expected one; 1 if none is expected."""
    expected = evidence.expected_rotation_hz
    return evidence.analysis.rotation_frequency_hz / expected if expected and expected > 0 else 1.0


def _is_aliased(evidence: Evidence) -> bool:
    """Pulses too quick for the sample rate come out slow and uneven, just like a stall."""
    if not evidence.sample_rate_hz or not evidence.expected_rotation_hz or _rate_ratio(evidence) >= FAR:
        return False
    expected_hz = evidence.expected_rotation_hz * evidence.analysis.pulses_per_revolution
    return evidence.sample_rate_hz < FEWEST_SAMPLES_PER_PULSE / 2 * expected_hz


def _is_stalled(evidence: Evidence) -> bool:
    analysis = evidence.analysis
    if _rate_ratio(evidence) >= FAR or _is_aliased(evidence):
        return False
    if analysis.repeats_at is None:
        return analysis.unevenness > STEADY
    # A swing across a few slots repeats too, but after a few very unequal pulses.
    return analysis.repeats_at <= LONGEST_SWING_PATTERN and analysis.unevenness > SWINGING


def _stall_reason(evidence: Evidence) -> str:
    return (
        f"The rotor seems to stand and swing instead of turning: at {evidence.wind_speed_mps:.1f} m/s its "
        f"pulses are uneven, show no pattern that repeats each turn, and come at "
        f"{100 * _rate_ratio(evidence):.0f} % of the expected rate (limit {100 * FAR:.0f} %). "
        "Look for a missing or broken cup."
    )


def _obstacle(evidence: Evidence) -> str:
    analysis = evidence.analysis
    ratio = _rate_ratio(evidence)
    if evidence.sample_rate_hz and _is_aliased(evidence):
        return (
            f"The sample rate of {readable(evidence.sample_rate_hz)} Hz is too low for the pulses "
            f"expected at {evidence.wind_speed_mps:.1f} m/s. Record again with at least 20 samples a pulse."
        )
    miscounted = analysis.repeats_at not in (None, analysis.pulses_per_revolution)
    if miscounted or analysis.pulses_per_revolution < FEWEST_PULSES:
        return analysis.obstacle
    turns = _shows_three_cups(analysis) or (ratio < FAR and _is_lopsided(analysis))
    if not FAR <= ratio <= 1 / FAR and not turns:
        return (
            f"The pulses come at {100 * ratio:.0f} % of the expected rate and do not show three turning "
            "cups. Check that the rotor turns, and check the wind speed, the sample rate and the model's "
            "pulses per turn."
        )
    return analysis.obstacle


def _shows_three_cups(analysis: Analysis) -> bool:
    if analysis.repeats_at is None or len(analysis.harmonics) < 3:
        return False
    first, _, third = analysis.harmonics[:3]
    return third.amplitude > max(MARGIN * third.amplitude_uncertainty, 0.2 * first.amplitude)


def _is_lopsided(analysis: Analysis) -> bool:
    """A rotor that has lost a cup may still turn slowly, with a first harmonic that dwarfs the third."""
    if analysis.repeats_at is None or not analysis.harmonics:
        return False
    return analysis.harmonics[0].amplitude - MARGIN * _first_uncertainty(analysis) > LOPSIDED


def _run_obstacle(evidence: Sequence[Evidence]) -> str:
    # A wrong pulse count spoils every signal, also those too noisy to reveal it.
    # Aliased pulses repeat at a count of their own, which says nothing about the model's.
    counted = [each.analysis for each in evidence if each.analysis.repeats_at and not _is_aliased(each)]
    miscounted = [each for each in counted if each.repeats_at != each.pulses_per_revolution]
    if miscounted and 2 * len(miscounted) >= len(counted):
        return miscounted[0].obstacle
    obstacles = [_obstacle(each) for each in evidence]
    return obstacles[0] if all(obstacles) else ""


def _spectrum(analyses: list[Analysis], limits: Limits) -> list[float]:
    precise = [each for each in analyses if MARGIN * _first_uncertainty(each) <= limits.suspect]
    by_order = zip(*(each.harmonics for each in precise or analyses), strict=False)
    return [median(harmonic.amplitude for harmonic in harmonics) for harmonics in by_order]


def _first_uncertainty(analysis: Analysis) -> float:
    return analysis.harmonics[0].amplitude_uncertainty


def _on_best_basis(
    usable: list[Evidence], baseline: Sequence[Evidence], population: Sequence[float], limits: Limits
) -> Verdict:
    firsts = [
        Reading(each.analysis.harmonics[0].amplitude, _first_uncertainty(each.analysis), each.wind_speed_mps)
        for each in usable
    ]
    plain = _decide(firsts, *_plain_limits(population, limits))
    if not baseline:
        return plain
    references = _references(baseline, limits)
    changes = [change for each in usable if (change := _change(each, references, limits))]
    # A chance match in a few signals of many is no proof of the same disc.
    if 2 * len(changes) >= len(usable):
        own = _decide(changes, "own_baseline", limits.change_suspect, limits.change_damaged)
        if own.verdict != "not_assessable" or plain.verdict == "healthy":
            return own
    elif references and plain.verdict == "healthy":
        # A noisy recording must not earn the rotor a wider limit than a good one would.
        best = min(first.uncertainty for first in firsts)
        if MARGIN * best > limits.change_suspect:
            return _too_uncertain(best, limits.change_suspect)
    if plain.verdict == "not_assessable":
        return plain
    cause = "the encoder's pattern could not be matched with it" if references else "its signals are too poor"
    return replace(plain, reason=f"{plain.reason} The instrument's baseline was not used, because {cause}.")


def _references(baseline: Sequence[Evidence], limits: Limits) -> list[Analysis]:
    """The baseline's most precise signals, if they leave room for the new signal's own uncertainty."""
    usable = sorted((each.analysis for each in baseline if not _obstacle(each)), key=_first_uncertainty)
    most = limits.change_suspect / MARGIN / math.sqrt(2)
    return [each for each in usable[:BASELINE_SIGNALS] if _first_uncertainty(each) <= most]


def _change(evidence: Evidence, references: list[Analysis], limits: Limits) -> Reading | None:
    readings = []
    for reference in references:
        change = change_from(reference, evidence.analysis)
        if change is None:
            continue
        if change.most - change.least <= limits.change_suspect / 2 or change.most < limits.change_suspect:
            readings.append(Reading(change.amplitude, change.uncertainty, evidence.wind_speed_mps))
        elif change.least >= limits.change_suspect:
            # The alignment is in doubt, but every one of them shows a change.
            readings.append(Reading(change.least, change.uncertainty, evidence.wind_speed_mps))
    if not readings:
        return None
    readings.sort(key=lambda each: each.value)
    return readings[(len(readings) - 1) // 2]  # The lower median.


def _plain_limits(population: Sequence[float], limits: Limits) -> tuple[Basis, float, float]:
    units = [float(unit) for unit in population if math.isfinite(unit)]
    if len(units) < max(limits.fewest_units, 1):
        return "default_limit", limits.suspect, limits.damaged
    centre = median(units)
    reach = POPULATION_DEVIATIONS * SD_PER_MAD * median(abs(unit - centre) for unit in units)
    # Very similar units must not make these limits tighter than those for a change from the baseline.
    return (
        "model_population",
        centre + max(reach, limits.change_suspect),
        centre + max(2 * reach, limits.change_damaged),
    )


def _decide(readings: list[Reading], basis: Basis, suspect: float, damaged: float) -> Verdict:
    decisive = [reading for reading in readings if reading.decides(suspect)]
    if not decisive:
        return _too_uncertain(min(reading.uncertainty for reading in readings), suspect)
    measure = median(reading.value for reading in decisive)
    outcome: Outcome
    if measure >= damaged:
        outcome = "damaged"
    elif measure >= suspect:
        outcome = "suspect"
    else:
        outcome = "healthy"
    where = ""
    # A cracked cup may open only in a strong wind. One signal slightly out is more likely a bad recording.
    above = [reading for reading in decisive if reading.clearly_above(suspect)]
    if outcome == "healthy" and (len(above) > 1 or any(each.clearly_above(damaged) for each in above)):
        worst = max(above, key=lambda reading: reading.value)
        outcome = "suspect"
        measure = worst.value
        where = f"at {worst.wind_speed_mps:.1f} m/s, though not at most other speeds, "
    limit = damaged if outcome == "damaged" else suspect
    figure = (
        f"has changed by {_percent(measure)} of the mean speed since its baseline"
        if basis == "own_baseline"
        else f"is {_percent(measure)} of the mean speed"
    )
    reason = (
        f"{FINDINGS[outcome]}: {where}its once-per-turn speed variation {figure}, "
        f"{'within' if outcome == 'healthy' else 'beyond'} the {LIMIT_NAMES[basis]} of {_percent(limit)}."
    )
    return Verdict(outcome, basis, reason, measure=measure, suspect_limit=suspect, damaged_limit=damaged)


def _too_uncertain(uncertainty: float, limit: float) -> Verdict:
    return Verdict(
        "not_assessable",
        None,
        f"The once-per-turn speed variation is uncertain by {_percent(uncertainty)}, too much to hold it "
        f"against a limit of {_percent(limit)}. Record for longer, in a steadier wind or at a higher "
        "sample rate.",
    )


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.2f} %"
