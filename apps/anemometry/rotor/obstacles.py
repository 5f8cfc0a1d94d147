"""What keeps a signal's harmonics from being judged: a stall, aliasing, or a wrong rate or pulse count."""

from collections.abc import Sequence

from ..rounding import readable
from .analysis import FEWEST_PULSES
from .count import count_doubt
from .edges import FEWEST_SAMPLES_PER_PULSE
from .readings import MARGIN, first_uncertainty
from .results import Analysis, Evidence

# A rate below this share of the expected one, or above its inverse, is far from it.
FAR = 0.6
# Unevenness that a turning rotor's inertia explains, and more than any disc's pattern does.
STEADY = 0.02
SWINGING = 0.1
LONGEST_SWING_PATTERN = 9
# A first harmonic beyond any disc's, and beyond a third harmonic that is taken for the first.
LOPSIDED = 0.03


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


def is_stalled(evidence: Evidence) -> bool:
    """Whether the rotor stands and swings: its pulses are slow and uneven, and do not repeat each turn.

    It takes an expected rate to tell.
    Source: Roibas-Millan et al. (2017), section 2; the limits are this project's choice.
    """
    analysis = evidence.analysis
    if _rate_ratio(evidence) >= FAR or _is_aliased(evidence):
        return False
    if analysis.repeats_at is None:
        return analysis.unevenness > STEADY
    # A swing across a few slots repeats too, but after a few very unequal pulses.
    return analysis.repeats_at <= LONGEST_SWING_PATTERN and analysis.unevenness > SWINGING


def stall_reason(evidence: Evidence) -> str:
    """What shows that a stalled rotor is stalled, in words.

    Source: this project's choice.
    """
    return (
        f"The rotor seems to stand and swing instead of turning: at {evidence.wind_speed_mps:.1f} m/s its "
        f"pulses are uneven, show no pattern that repeats each turn, and come at "
        f"{100 * _rate_ratio(evidence):.0f} % of the expected rate (limit {100 * FAR:.0f} %). "
        "Look for a missing or broken cup."
    )


def obstacle_of(evidence: Evidence) -> str:
    """Why one signal's harmonics cannot be judged, in words; empty if they can.

    Source: this project's choice.
    """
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
    return analysis.harmonics[0].amplitude - MARGIN * first_uncertainty(analysis) > LOPSIDED


def run_obstacle(evidence: Sequence[Evidence]) -> str:
    """Why none of a run's one or more signals can be judged, in words; empty if one can.

    Source: this project's choice.
    """
    # A wrong pulse count spoils every signal, also those too noisy to reveal it.
    # Aliased pulses repeat at a count of their own, which says nothing about the model's.
    counted = [each.analysis for each in evidence if each.analysis.repeats_at and not _is_aliased(each)]
    miscounted = [each for each in counted if each.repeats_at != each.pulses_per_revolution]
    if miscounted and 2 * len(miscounted) >= len(counted):
        return miscounted[0].obstacle
    obstacles = [obstacle_of(each) for each in evidence]
    if all(obstacles):
        return obstacles[0]
    return count_doubt([each for each, obstacle in zip(evidence, obstacles, strict=True) if not obstacle])
