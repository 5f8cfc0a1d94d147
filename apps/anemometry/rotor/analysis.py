"""From one signal's edge times to its rotation frequency, mean turn and harmonics."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .harmonics import batch_turns, fit_harmonics, slot_uncertainty
from .pattern import has_rhythm, pulses_in_pattern
from .results import Analysis, Unusable, unevenness
from .slips import Train, disturbed, resynchronise

FEWEST_TURNS = 10
# With fewer, the third or the sixth harmonic folds onto the first.
FEWEST_PULSES = 6
# Past this share of disturbed intervals there is no steady train to repair.
MOST_DISTURBED = 0.4
# Up to here, uneven pulses still keep time. Pulses at random times give 1.1.
MOST_UNEVEN = 0.35
# A turning rotor makes ten turns in this time at any calibration speed, so fewer may mean a stall.
LONG_ENOUGH_S = 5.0
# Of random intervals, 9.5 % are under a tenth of the mean.
HURRIED = 0.1
MOST_HURRIED = 0.03
FEWEST_FOR_INERTIA = 150
# The mains, and the flicker of a lamp on it.
HUM_HZ = (50, 60, 100, 120)
HUM_TOLERANCE = 0.005

TOO_MANY_SLIPS = (
    "Fewer than ten turns are free of missed or doubled pulses. "
    "Check the cable and the trigger level, and look for a blocked slot in the encoder."
)


def analyse_edges(edges: Floats, pulses_per_revolution: int) -> Analysis:
    """The rotation frequency in Hz, and the harmonics as fractions of it, from one signal's edge times.

    The times are in seconds, of edges that all go the same way, in a nearly steady wind. Harmonics need ten
    whole turns, and a verdict six pulses a turn. Raises Unusable.
    Source: Roibas-Millan et al. (2017), eq. 5; the checks of the signal are this project's choice.
    """
    pulses = int(pulses_per_revolution)
    if pulses < 1:
        raise Unusable("The model has no pulses per turn. Enter them on the model's page.")
    edges = np.asarray(edges, dtype=float)
    intervals = _intervals(edges, pulses)
    duration = float(edges[-1] - edges[0])
    marks = disturbed(intervals)
    middle = len(intervals) // 2
    rough = Analysis(
        pulses_per_revolution=pulses,
        rotation_frequency_hz=len(intervals) / pulses / duration,
        unevenness=unevenness(intervals[max(middle - 2048, 0) : middle + 2048]),
    )
    if _is_noise(intervals, rough.unevenness):
        raise Unusable(
            "The pulses come at random times, as noise does. "
            "Check that the rotor turns, check the cable and its shield, and record again."
        )
    if np.count_nonzero(marks) > MOST_DISTURBED * len(marks):
        return replace(
            rough,
            obstacle="The pulses are too uneven for a turning rotor. "
            "Check that the rotor turns freely and that the signal is clean.",
        )
    if len(intervals) < FEWEST_TURNS * pulses and duration < LONG_ENOUGH_S:
        raise Unusable(_too_few_turns(len(intervals) // pulses, pulses))
    train = resynchronise(intervals, marks)
    del intervals
    return _analyse_train(train, rough)


def _intervals(edges: Floats, pulses: int) -> Floats:
    if edges.ndim != 1 or not np.isfinite(edges).all():
        raise Unusable("The edge times are not one column of finite numbers. Export them again without gaps.")
    if len(edges) <= FEWEST_TURNS:
        raise Unusable(_too_few_turns(max(len(edges) - 1, 0) // pulses, pulses))
    intervals = np.diff(edges)
    if intervals.min() <= 0:
        raise Unusable(
            f"Edge {np.argmax(intervals <= 0) + 2} is not later than the one before it. "
            "Give the time of each edge in increasing order, not the intervals or the voltage."
        )
    return intervals


def _is_noise(intervals: Floats, uneven: float) -> bool:
    # A few random intervals can look fairly even by chance.
    allowed = MOST_UNEVEN * min(math.sqrt(len(intervals) / 200), 1)
    return uneven > allowed and not has_rhythm(intervals) and not _has_inertia(intervals)


def _has_inertia(intervals: Floats) -> bool:
    """However irregularly a rotor swings, it needs time from one slot to the next. Random pulses do not."""
    hurried = int(np.count_nonzero(intervals < HURRIED * intervals.mean()))
    return len(intervals) >= FEWEST_FOR_INERTIA and hurried < MOST_HURRIED * len(intervals)


def _refuse_hum(intervals: Floats) -> None:
    """An open input picks up the mains, which would pass for a rotor with no first harmonic."""
    mean = float(intervals.mean())
    hum = next((hz for hz in HUM_HZ if abs(hz * mean - 1) < HUM_TOLERANCE), None)
    # Unlike a rotor that swings at this rate by chance, the mains keeps time to within a pulse.
    if hum and np.ptp(np.cumsum(intervals - mean)) < mean:
        raise Unusable(
            f"The pulses come at a steady {hum} Hz with no trace of the cups, as mains hum does. "
            "Check the sensor's supply, the cable and the channel, and record again."
        )


def _too_few_turns(turns: int, pulses: int) -> str:
    return (
        f"The signal holds fewer than ten usable turns ({turns}, at {pulses} pulses a turn). "
        "Record for longer, and check the model's pulses per turn."
    )


def _analyse_train(train: Train, rough: Analysis) -> Analysis:
    pulses = rough.pulses_per_revolution
    intervals = train.intervals
    whole = len(intervals) // pulses
    sound = np.ones(whole + 1, bool)
    sound[train.patched // pulses] = False
    sound = sound[:whole]
    used = int(sound.sum())

    repeats_at = pulses_in_pattern(intervals, pulses)
    if repeats_at is None and pulses >= FEWEST_PULSES:
        _refuse_hum(intervals)
    miscount = ""
    if repeats_at not in (None, pulses):
        miscount = (
            f"The pattern repeats every {repeats_at} pulses, but the model has {pulses} pulses a turn. "
            "Check the model's pulses per turn, and that only rising or only falling edges were recorded."
        )
    found = replace(rough, repeats_at=repeats_at, warnings=train.warnings + ([miscount] if miscount else []))
    if used < FEWEST_TURNS and train.warnings:
        # The gaps that were filled in may themselves be the pattern.
        return replace(found, obstacle=TOO_MANY_SLIPS)
    if used < FEWEST_TURNS:
        return replace(found, obstacle=miscount or _too_few_turns(used, pulses))

    turns = intervals[: whole * pulses].reshape(whole, pulses)
    batches = batch_turns(turns, sound)
    return replace(
        found,
        rotation_frequency_hz=whole / float(turns.sum()),
        turns=used,
        harmonics=fit_harmonics(batches),
        mean_turn=(1 / batches.mean(axis=0)).tolist(),
        slot_uncertainty=slot_uncertainty(batches),
        obstacle=miscount or _too_few_pulses(pulses),
    )


def _too_few_pulses(pulses: int) -> str:
    if pulses >= FEWEST_PULSES:
        return ""
    return (
        f"The first harmonic needs at least {FEWEST_PULSES} pulses a turn, and this model gives {pulses}. "
        "Inspect the rotor by eye."
    )
