"""Detection and false alarms over simulated histories: `python -m tests.benchmarks.drift`."""

import random
from collections import Counter

from tests.anemometry.ageing.histories import season, seen, verdict_on

NOISE_MPS = 0.012
STATUSES = ("drift_established", "drifting", "out_of_tolerance", "stable", "insufficient_data")


def yearly(chance, rate, air=lambda: None):
    return [seen(year, rate * year + chance.gauss(0, NOISE_MPS), air()) for year in range(6)]


def seasonal(chance, rate, months):
    start = chance.random()
    times = [start + step * chance.gauss(months, 0.3 / (step or 1)) / 12 for step in range(6)]
    return [
        seen(time, rate * time + chance.gauss(0, NOISE_MPS), season(time), sensitive=True) for time in times
    ]


def new_rotor(chance):
    return [
        seen(year, 0.15 * (year > 2) + chance.gauss(0, NOISE_MPS), rotor=1 + (year > 2)) for year in range(6)
    ]


CASES = {
    "Drift of 0.015 m/s a year": lambda chance: yearly(chance, 0.015),
    "No drift": lambda chance: yearly(chance, 0),
    "Drift, in air that varies without effect": lambda chance: yearly(
        chance, 0.015, lambda: chance.gauss(1.2, 0.02)
    ),
    "No drift, in such air": lambda chance: yearly(chance, 0, lambda: chance.gauss(1.2, 0.02)),
    "Drift and seasons, every 16 months": lambda chance: seasonal(chance, 0.015, 16),
    "Seasons alone, every 16 months": lambda chance: seasonal(chance, 0, 16),
    "Seasons alone, every 13 months": lambda chance: seasonal(chance, 0, 13),
    "Seasons alone, every 2 months": lambda chance: seasonal(chance, 0, 2),
    "A new rotor after the third year": new_rotor,
}


def shares(case, count=1000):
    """The share of seeded histories with an established drift, and with each status."""
    verdicts = [verdict_on(CASES[case](random.Random(seed))) for seed in range(count)]
    found = Counter(each.status for each in verdicts) + Counter(
        "drift_established" for each in verdicts if each.drift_established
    )
    return {status: found[status] / count for status in STATUSES}


if __name__ == "__main__":
    print(f"{'% of 1,000 histories':42}", *(f"{status:>18}" for status in STATUSES))
    for name in CASES:
        print(f"{name:42}", *(f"{100 * share:18.1f}" for share in shares(name).values()))
