"""The sentences that explain a verdict on ageing."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..rounding import readable, with_uncertainty
from .history import AT_4, AT_10, SPEEDS_MPS, Observation, shift_uncertainties, shifts
from .patterns import Jump, Outlier, Wear
from .rates import Rate
from .series import Series

MOST_NAMED = 3


def _signed(value: float, margin: float) -> str:
    size, spread = with_uncertainty(value, margin)
    signed = f"+{size}" if float(size) > 0 else size.replace("-", "−")
    return f"{signed} ± {spread}"


def _moves(rate: Rate) -> str:
    size = _signed(rate.drift_mps_per_year, rate.drift_expanded_uncertainty_mps_per_year)
    return f"{rate.speed_mps:g} m/s moves by {size} m/s a year (95 %)"


def _other_air(series: Series) -> str:
    return f"A calibration in air like that of the first, {series.densities[0]:.2f} kg/m³, would settle it."


def no_drift(rates: Sequence[Rate]) -> str:
    """Why an instrument is stable, with its drift in m/s a year.

    Source: this project's choice.
    """
    return f"No drift shows: {_moves(rates[AT_10])}. The results agree with no change from 4 to 10 m/s."


def worn(wear: Wear, rates: Sequence[Rate]) -> str:
    """Even wear, with its drift in m/s a year at the speed where it shows best.

    Source: this project's choice.
    """
    slowing = wear.drift_mps_per_year > 0
    way = "slowing, so it reads ever lower" if slowing else "speeding up, so it reads ever higher"
    verb = "is" if wear.is_conclusive else "seems to be"
    sentences = [f"The rotor {verb} {way} on its old constants: {_moves(rates[wear.speed])}."]
    mostly_low = rates[AT_4].drift_mps_per_year > 2 * abs(rates[AT_10].drift_mps_per_year)
    if wear.speed == AT_4 and mostly_low:
        sentences.append("It shows most at low speed, as a dragging bearing does.")
    if not wear.is_conclusive:
        sentences.append("That is only just beyond the scatter. One more calibration would settle it.")
    return " ".join(sentences)


def jumped(jump: Jump, series: Series) -> str:
    """A step, with its size in m/s and the two days that it lies between.

    Source: this project's choice.
    """
    way = "lower" if jump.size_mps > 0 else "higher"
    reason = (
        f"There is a step between {jump.before.performed_on} and {jump.after.performed_on}: "
        f"{SPEEDS_MPS[jump.speed]:g} m/s moved by {_signed(jump.size_mps, jump.margin_mps)} m/s (95 %), "
        f"so the instrument now reads {way} on its old constants."
    )
    if jump.after is series.observations[-1]:
        return f"{reason} Only the latest calibration shows it, so check its mounting and repeat it."
    if jump.before is series.observations[0]:
        return f"{reason} Only the first calibration differs, so the fault may also lie in that one."
    return f"{reason} Look for damage, or for a service that is not recorded."


def left_out(outliers: Sequence[Outlier]) -> str:
    """Which calibrations lie off the others, and by how much in m/s. Empty if none does.

    Source: this project's choice.
    """
    if not outliers:
        return ""
    if len(outliers) == 1:
        only = outliers[0]
        size = f"{only.size_mps:+.3f}".replace("-", "−")
        return (
            f"The calibration of {only.observation.performed_on} is an outlier: it lies {size} "
            f"m/s from the others at {SPEEDS_MPS[only.speed]:g} m/s, and the trend leaves it out."
        )
    days = ", ".join(str(each.observation.performed_on) for each in outliers[-MOST_NAMED:])
    which = "those of" if len(outliers) <= MOST_NAMED else "the latest are those of"
    return f"{len(outliers)} calibrations are outliers, and the trend leaves them out: {which} {days}."


def disagree(series: Series, speed: int) -> str:
    """That the results scatter too much, with the two that lie furthest apart, in m/s.

    Source: this project's choice.
    """
    moved = series.shifts[:, speed]
    earlier, later = sorted((int(moved.argmin()), int(moved.argmax())))
    return (
        f"The results disagree: those of {series.observations[earlier].performed_on} and "
        f"{series.observations[later].performed_on} differ by {abs(moved[later] - moved[earlier]):.3f} m/s "
        f"at {SPEEDS_MPS[speed]:g} m/s. Neither the reproducibility of {readable(series.floor_mps)} m/s, nor "
        "even wear, nor one step explains that. Check those calibrations, and calibrate again."
    )


def air_explains(series: Series, speed: int) -> str:
    """That the results differ, in m/s, but that the air may have done it.

    Source: this project's choice.
    """
    moved = series.shifts[:, speed]
    return (
        f"The results differ by up to {moved.max() - moved.min():.3f} m/s at {SPEEDS_MPS[speed]:g} m/s, "
        f"but the air's density explains that as well as ageing does. {_other_air(series)}"
    )


def could_hide(series: Series, unseen_mps: float, because_of_air: bool) -> str:
    """That no change shows, but that one of `unseen_mps` would not have shown either.

    Source: this project's choice.
    """
    opening = f"No change shows, but one of {unseen_mps:.2f} m/s could be hidden"
    if because_of_air:
        return f"{opening}, because the air differed and its effect is not known. {_other_air(series)}"
    if len({each.site for each in series.observations}) > 1:
        return (
            f"{opening}, because the results come from different tunnels. "
            "A calibration in the tunnel of the first would settle it."
        )
    return f"{opening}, because the results are too few for their scatter. Calibrate again."


def unrecorded_services(used: Sequence[Observation], flagged: bool) -> Iterator[str]:
    """Signs of a service that no event records, and that would make a step look like ageing.

    Source: this project's choice.
    """
    for before, after in pairwise(used):
        if before.stage != "as_found" or after.stage != "as_left":
            continue
        if abs(shifts(before, after)[AT_10]) > 2 * shift_uncertainties(before, after)[AT_10]:
            yield f"It was left on {after.performed_on} other than it was found, but no service is recorded."
    named = next((each for each in used if each.rotor), None)
    if flagged and named and named is not used[0]:
        yield f"No rotor is named before {named.performed_on}, so one fitted since would pass for ageing."
