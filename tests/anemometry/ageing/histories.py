"""Simulated histories. A shift moves the whole line, half through A and half through B at 10 m/s."""

import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from apps.anemometry.ageing import density, drift
from apps.anemometry.ageing.history import Limits, Observation, split

SLOPE, OFFSET = 0.04587, 0.24453
OUTPUT_AT_10 = (10 - OFFSET) / SLOPE
SLOPE_PER_DENSITY, OFFSET_PER_DENSITY = -0.004, -0.5
START = datetime(2015, 1, 15, 12, tzinfo=UTC)


def moment(years):
    return START + timedelta(days=365.25 * years)


def season(years):
    return 1.2 + 0.04 * math.cos(math.tau * years)


def constants(shift=0.0, thinner_by=0.0):
    return (
        SLOPE + shift / 2 / OUTPUT_AT_10 - SLOPE_PER_DENSITY * thinner_by,
        OFFSET + shift / 2 - OFFSET_PER_DENSITY * thinner_by,
    )


def seen(years, shift=0.0, air=None, sensitive=False, **values):
    at = moment(years)
    line = constants(shift, 1.2 - air if sensitive else 0)
    return Observation(values.pop("calibration", round(1e6 * years) + 1), at, at.date(), *line, air, **values)


def yearly(*shifts):
    return [seen(year, shift) for year, shift in enumerate(shifts)]


def moved_at(years, at_4, at_10):
    """A calibration with these shifts at 4 and at 10 m/s."""
    rise = (at_10 - at_4) / 6
    return replace(seen(years), slope=SLOPE * (1 + rise), offset=OFFSET + at_4 - rise * (4 - OFFSET))


def verdict_on(observations, events=(), pooled=None):
    periods = split(observations, events)
    found = density.estimate(periods, Limits()).sensitivity
    return drift.judge(periods[-1], found if found and found.established else None, Limits(), pooled)
