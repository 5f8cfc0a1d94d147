"""Accuracy, detection rates and speed of the rotor analysis, on simulated signals.

python -m tests.benchmarks.rotor [--quick]
"""

import argparse
import platform
import time
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from apps.anemometry.rotor import Evidence, Limits, Unusable, analyse_edges, find_edges, judge
from apps.anemometry.rotor.simulator import make_disc, sample, simulate

RATE_HZ = 10_000
SLOTS = 30
LIMITS = Limits()
FLAGGED = ("suspect", "damaged")


def record(rng, disc, shape=None, **rotor):
    """One 20 s signal at any calibration speed: its true motion, and the evidence drawn from its samples."""
    speed = rng.uniform(4, 16)
    motion = simulate(rng, wind_speed_mps=speed, disc=disc, **rotor)
    values = sample(rng, motion, RATE_HZ, shape=shape or rng.choice(["square", "sine"]))
    analysis = analyse_edges(find_edges(values, RATE_HZ), SLOTS)
    return motion, Evidence(analysis, speed, 0.76 * speed, RATE_HZ)


def uneven_disc(rng):
    return make_disc(rng, SLOTS, scatter=0.004, eccentricity=rng.uniform(0, 0.004))


def accuracy(cases):
    print(f"Amplitude error with a perfect disc, {cases} cases a shape (target: within 0.0005)")
    for shape in ("sine", "square"):
        errors, scores = [], []
        for seed in range(cases):
            rng = np.random.default_rng([1, seed])
            disc = make_disc(rng, SLOTS, scatter=0, eccentricity=0)
            motion, evidence = record(rng, disc, shape, cup_loss=(0, 0.05, 0.2, 0.4)[seed % 4])
            harmonics = evidence.analysis.harmonics
            errors.append(np.abs([each.amplitude for each in harmonics] - np.array(motion.harmonics)))
            if seed % 4:
                scores.append(errors[-1][0] / harmonics[0].amplitude_uncertainty)
        print(f"  {shape}, worst by order:", " ".join(f"{error:.5f}" for error in np.max(errors, axis=0)))
        print(f"    cases with all 12 orders within 0.0005: {(np.max(errors, axis=1) <= 0.0005).sum()}")
        print(f"    first harmonic within twice its stated uncertainty: {np.mean(np.array(scores) <= 2):.1%}")


def detection(cases):
    verdicts, healthy, damaged = defaultdict(list), [], []
    for seed in range(cases):
        rng = np.random.default_rng([2, seed])
        disc = uneven_disc(rng)
        baseline = [record(rng, disc)[1]]
        signals = {loss: record(rng, disc, cup_loss=loss)[1] for loss in (0, 0.02, 0.05, 0.2, 0.4)}
        for loss, evidence in signals.items():
            verdicts["own baseline", loss].append(judge([evidence], baseline, [], LIMITS))
            verdicts["default limit", loss].append(judge([evidence], [], [], LIMITS))
        healthy.append(signals[0].analysis.harmonics[0].amplitude)
        damaged.append(signals)
    rng = np.random.default_rng(3)
    for index, signals in enumerate(damaged):
        others = rng.choice(np.delete(healthy, index), LIMITS.fewest_units, replace=False).tolist()
        for loss, evidence in signals.items():
            verdicts["population of 20", loss].append(judge([evidence], [], others, LIMITS))

    print(f"\nVerdicts from one signal, {cases} cases a row")
    print("(targets: 99 % of 5 % losses with a baseline, all 40 % losses without, false alarms at most 1 %)")
    print(f"  {'basis':18}{'cup loss':>9}{'flagged':>9}{'undecided':>11}{'other basis':>13}{'median':>9}")
    for (basis, loss), found in sorted(verdicts.items()):
        flagged = np.mean([each.verdict in FLAGGED for each in found])
        judged = [each for each in found if each.basis]
        elsewhere = sum(each.basis != "own_baseline" for each in judged) if basis == "own baseline" else 0
        measure = np.median([each.measure for each in judged])
        print(
            f"  {basis:18}{loss:9.0%}{flagged:9.1%}{len(found) - len(judged):11}{elsewhere:13}{measure:9.2%}"
        )


def look_alikes(cases):
    """What must not be mistaken for something else."""
    counts = defaultdict(Counter)
    for seed in range(cases):
        rng = np.random.default_rng([4, seed])
        disc = uneven_disc(rng)
        try:
            stall = judge([record(rng, disc, stalled=True)[1]], [], [], LIMITS).verdict
        except Unusable:
            stall = "unusable"
        counts["stalled rotor"][stall] += 1
        motion, evidence = record(rng, disc)
        other = judge([evidence], [record(rng, uneven_disc(rng))[1]], [], LIMITS)
        counts["healthy, disc replaced"][f"{other.verdict} by {other.basis}"] += 1
        stated = int(rng.choice([6, 10, 15, 24, 29, 31, 32, 44, 60, 90]))
        miscounted = replace(
            evidence, analysis=analyse_edges(motion.edges, stated), expected_rotation_hz=None
        )
        counts["wrong pulse count"][judge([miscounted], [], [], LIMITS).verdict] += 1
    print(f"\nOther cases, {cases} each")
    for name, count in counts.items():
        print(f"  {name}: {dict(count)}")


def best_times(tasks, rounds):
    """Each task's least CPU time. They take turns, so that a busy machine slows them alike."""
    best = [np.inf] * len(tasks)
    for _ in range(rounds):
        for index, task in enumerate(tasks):
            # The first call warms the cache, which the long signal has just emptied.
            for _ in range(2):
                start = time.process_time()
                task()
                best[index] = min(best[index], time.process_time() - start)
    return best


def speed(rounds):
    print("CPU time (targets: at most 2 times one rfft; ten times the length in at most 12 times the time)")
    for wind in (4, 10, 16):
        rng = np.random.default_rng([5, wind])
        disc = uneven_disc(rng)
        short, long = (
            sample(rng, simulate(rng, wind_speed_mps=wind, disc=disc, seconds=seconds))
            for seconds in (20, 200)
        )
        fft, once, tenfold = best_times(
            [
                lambda values=short: np.fft.rfft(values),
                lambda values=short: analyse_edges(find_edges(values, RATE_HZ), SLOTS),
                lambda values=long: analyse_edges(find_edges(values, RATE_HZ), SLOTS),
            ],
            rounds,
        )
        print(
            f"  {wind:2} m/s: rfft {1e3 * fft:.2f} ms, "
            f"analysis {1e3 * once:.2f} ms ({once / fft:.2f} times); "
            f"200 s {1e3 * tenfold:.1f} ms ({tenfold / once:.1f} times)"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="25 cases instead of 200")
    quick = parser.parse_args().quick
    cases = 25 if quick else 200
    print(f"Simulated: 20 s at {RATE_HZ} Hz, {SLOTS} slots, 4 to 16 m/s, square and sine")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.machine()}\n")
    speed(5 if quick else 20)
    print()
    accuracy(cases)
    detection(cases)
    look_alikes(cases)


if __name__ == "__main__":
    main()
