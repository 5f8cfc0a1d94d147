"""From the signals' figures and a pair of limits to a verdict with its reason."""

from dataclasses import dataclass
from statistics import median

from .results import Analysis, Basis, Outcome, Verdict

# A reading counts only if the limit is this many standard uncertainties above zero, or below the reading.
MARGIN = 4
# A finding is conclusive if it is this many standard uncertainties beyond the suspect limit.
CLEAR = 2
# "Healthy" must rule out, by so many standard uncertainties, a figure of this many times the limit.
HEALTHY_MARGIN = 3
RULED_OUT = 1.25

RECORD_BETTER = "Record for longer, in a steadier wind or at a higher sample rate."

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


def first_uncertainty(analysis: Analysis) -> float:
    """The standard uncertainty of the first harmonic, as a fraction of the mean speed.

    The analysis must have harmonics.
    Source: this project's choice.
    """
    return analysis.harmonics[0].amplitude_uncertainty


def decide(readings: list[Reading], basis: Basis, suspect: float, damaged: float) -> Verdict:
    """Hold the median of one or more readings against the limits, all as fractions of the mean speed.

    Source: this project's choice.
    """
    decisive = [reading for reading in readings if reading.decides(suspect)]
    if not decisive:
        return _too_uncertain(min(reading.uncertainty for reading in readings), suspect)
    measure = median(reading.value for reading in decisive)
    uncertainty = median(reading.uncertainty for reading in decisive)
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
        uncertainty = worst.uncertainty
        where = f"at {worst.wind_speed_mps:.1f} m/s, though not at most other speeds, "
    if outcome == "healthy" and measure + HEALTHY_MARGIN * uncertainty > RULED_OUT * suspect:
        return _too_uncertain(uncertainty, suspect)
    limit = damaged if outcome == "damaged" else suspect
    figure = (
        f"has changed by {percent(measure)} of the mean speed since its baseline"
        if basis == "own_baseline"
        else f"is {percent(measure)} of the mean speed"
    )
    reason = (
        f"{FINDINGS[outcome]}: {where}its once-per-turn speed variation {figure}, "
        f"{'within' if outcome == 'healthy' else 'beyond'} the {LIMIT_NAMES[basis]} of {percent(limit)}."
    )
    conclusive = outcome == "healthy" or measure - CLEAR * uncertainty >= suspect
    if not conclusive:
        reason += f" The figure is too near the limit to be sure. {RECORD_BETTER}"
    return Verdict(
        outcome,
        basis,
        reason,
        measure=measure,
        suspect_limit=suspect,
        damaged_limit=damaged,
        conclusive=conclusive,
    )


def _too_uncertain(uncertainty: float, limit: float) -> Verdict:
    return Verdict(
        "not_assessable",
        None,
        f"The once-per-turn speed variation is uncertain by {percent(uncertainty)}, too much to hold it "
        f"against a limit of {percent(limit)}. {RECORD_BETTER}",
    )


def percent(fraction: float) -> str:
    """A fraction as a percentage with two decimals, as the reasons give it.

    Source: this project's choice.
    """
    return f"{100 * fraction:.2f} %"
