"""How often the rotor check is right, wrong or undecided, on the second simulated rotor.

python -m tests.benchmarks.rotor_verdicts [--cases 100] [--seed 4] [--part baselines|others]

The method was developed on seeds 1 and 2, and the tests use 3. Report another.
"""

import argparse
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from apps.anemometry.rotor import Evidence, Limits, Unusable, analyse_edges, find_edges, judge

from . import second_rotor

LIMITS = Limits()
ALARMS = ("suspect", "damaged", "stalled")
# One speed from each range. At 1 kHz the highest has too few samples a pulse, and is often refused.
SPEED_RANGES_MPS = ((4, 8), (4, 8), (8, 12), (12, 16))
MARK_ERROR_DEG = 3
SMALLEST_LOSS = 0.05


@dataclass(frozen=True)
class Condition:
    name: str
    slots: int = 30
    rate_hz: int = 10_000
    speeds: int = len(SPEED_RANGES_MPS)
    specks: int = 0
    remounted: bool = False
    new_disc: bool = False


MARKED = (
    Condition("10 kHz"),
    Condition("10 kHz, one speed", speeds=1),
    Condition("10 kHz, 3 specks", specks=3),
    Condition("10 kHz, 3 specks, one speed", specks=3, speeds=1),
    Condition("2 kHz", rate_hz=2000),
    Condition("2 kHz, 2 specks", rate_hz=2000, specks=2),
    Condition("2 kHz, one speed", rate_hz=2000, speeds=1),
    Condition("1 kHz", rate_hz=1000),
    Condition("1 kHz, one speed", rate_hz=1000, speeds=1),
    Condition("44 slots, 2 specks, 5 kHz", slots=44, rate_hz=5000, specks=2),
    Condition("12 slots, 1 speck, 2 kHz", slots=12, rate_hz=2000, specks=1),
    Condition("8 slots, 2 kHz", slots=8, rate_hz=2000),
    Condition("6 slots, 2 kHz", slots=6, rate_hz=2000),
)
OTHERS = (
    Condition("any yaw, 2 kHz, 2 specks", remounted=True, rate_hz=2000, specks=2),
    Condition("another disc", new_disc=True),
)


class Instrument:
    """One rotor's motion at its baseline, and at a later visit both sound and with a weak cup."""

    def __init__(self, seed, number, seconds=20):
        self.key = (seed, number)
        self.seconds = seconds
        self.baselines = {}
        self.later_runs = {}
        chance = np.random.default_rng([*self.key, 0])
        self.rotor = second_rotor.new_rotor(chance)
        # Most cases are at the smallest loss, which is the hardest to find.
        loss = SMALLEST_LOSS if number % 4 else chance.uniform(SMALLEST_LOSS, 0.4)
        self.weakened = self.rotor.with_loss(loss, cup=chance.integers(3))

    def visit(self, rotor, stream):
        chance = np.random.default_rng([*self.key, stream])
        turbulence = chance.uniform(0.003, 0.015)
        speeds = [chance.uniform(*bounds) for bounds in SPEED_RANGES_MPS]
        return [second_rotor.spin(chance, rotor, speed, self.seconds, turbulence) for speed in speeds]

    @cached_property
    def visits(self):
        return self.visit(self.rotor, 1), self.visit(self.rotor, 2), self.visit(self.weakened, 3)

    def baseline(self, slots, rate_hz):
        if (slots, rate_hz) not in self.baselines:
            chance = np.random.default_rng([*self.key, 4, slots, rate_hz])
            encoder = second_rotor.new_encoder(chance, slots)
            self.baselines[slots, rate_hz] = encoder, record(chance, self.visits[0], encoder, 0, rate_hz)
        return self.baselines[slots, rate_hz]

    def later(self, condition, encoder):
        changes = (condition.specks, condition.remounted, condition.new_disc)
        key = (condition.slots, condition.rate_hz, *map(int, changes))
        if key not in self.later_runs:
            chance = np.random.default_rng([*self.key, 5, *key])
            if condition.new_disc:
                encoder = second_rotor.new_encoder(chance, condition.slots)
            reach = 180 if condition.remounted else MARK_ERROR_DEG
            self.later_runs[key] = []
            for motions in self.visits[1:]:
                dusty = encoder.with_dust(chance, condition.specks)
                yaw = chance.uniform(-reach, reach)
                self.later_runs[key].append(record(chance, motions, dusty, yaw, condition.rate_hz))
        return self.later_runs[key]

    def runs(self, condition):
        """The evidence of the baseline, of the sound rotor and of the weakened one."""
        encoder, baseline = self.baseline(condition.slots, condition.rate_hz)
        return [run[: condition.speeds] for run in (baseline, *self.later(condition, encoder))]


def record(chance, motions, encoder, yaw_deg=0, rate_hz=10_000, stated=None):
    """The evidence from each motion's square wave. A signal that is refused does not count, as in the lab."""
    pulses = stated or len(encoder.rises)
    evidence = []
    for motion in motions:
        edges = second_rotor.edge_times(motion, encoder, yaw_deg)
        with suppress(Unusable):
            analysis = analyse_edges(
                find_edges(second_rotor.square_wave(chance, edges, rate_hz), rate_hz), pulses
            )
            # The lab expects a rate of pulses, so a wrong count does not show in it.
            expected = len(edges) / (edges[-1] - edges[0]) / pulses
            evidence.append(Evidence(analysis, motion.wind_mps, expected, rate_hz))
    return evidence


def outcome(verdict):
    return "alarm" if verdict.verdict in ALARMS else verdict.verdict


def against_baselines(instruments, conditions):
    """For each condition, the outcomes of the sound rotors and of the weakened ones."""
    counts = {condition: (Counter(), Counter()) for condition in conditions}
    for instrument in instruments:
        for condition in conditions:
            baseline, *later = instrument.runs(condition)
            for count, evidence in zip(counts[condition], later, strict=True):
                count[outcome(judge(evidence, baseline, [], LIMITS))] += 1
    return counts


def print_baselines(seed, cases):
    counts = against_baselines((Instrument(seed, number) for number in range(cases)), MARKED + OTHERS)
    print("Targets at the marked yaw: an alarm on at most 5 % of sound rotors; no loss reads healthy")
    print(f"  {'':30}{'sound':^27}{'loss of 5 % or more':^27}")
    print(f"  {'':30}" + f"{'healthy':>9}{'undecided':>10}{'alarm':>8}" * 2)
    for condition, pair in counts.items():
        cells = [f"{each['healthy']:9}{each['not_assessable']:10}{each['alarm']:8}" for each in pair]
        print(f"  {condition.name:30}{''.join(cells)}")


def print_remounting(seed, cases):
    counts = Counter()
    errors = []
    for number in range(cases):
        chance = np.random.default_rng([seed, number, 5])
        rotor = second_rotor.Rotor().with_loss(0.02)
        encoder = second_rotor.new_encoder(chance)
        yaw = chance.uniform(-180, 180)
        first, second = (second_rotor.spin(chance, rotor, chance.uniform(4, 16)) for _ in range(2))
        baseline = record(chance, [first], encoder)
        verdict = judge(record(chance, [second], encoder, yaw), baseline, [], LIMITS)
        counts[f"{verdict.verdict}{'' if verdict.conclusive else ', not conclusive'}"] += 1
        if verdict.yaw_change_deg is not None:
            errors.append(abs((verdict.yaw_change_deg - yaw + 60) % 120 - 60))
        counts[
            f"then {judge(record(chance, [second], encoder), baseline, [], LIMITS).verdict} at the mark"
        ] += 1
    print(f"\nA sound rotor with one cup 2 % weak, at any yaw, one speed: {dict(sorted(counts.items()))}")
    print(f"  yaw found in {len(errors)}; error: median {np.median(errors):.1f}°, worst {max(errors):.1f}°")


def print_heavy_rotors(seed, cases):
    print("\nA loss of 5 % on heavier rotors, one speed")
    for factor in (1, 1.5, 2):
        verdicts = []
        for number in range(cases):
            chance = np.random.default_rng([seed, number, 6])
            rotor = second_rotor.Rotor(inertia_kgm2=factor * second_rotor.Rotor.inertia_kgm2)
            encoder = second_rotor.new_encoder(chance)
            baseline = record(chance, [second_rotor.spin(chance, rotor, 8)], encoder)
            later = record(chance, [second_rotor.spin(chance, rotor.with_loss(SMALLEST_LOSS), 8)], encoder)
            verdicts.append(judge(later, baseline, [], LIMITS))
        change = np.median([each.measure for each in verdicts if each.measure])
        print(f"  inertia × {factor}: change {change:.2%}, {dict(Counter(map(outcome, verdicts)))}")


def print_miscounts(seed, cases):
    counts = defaultdict(Counter)
    for number in range(cases):
        chance = np.random.default_rng([seed, number, 7])
        rotor = second_rotor.new_rotor(chance).with_loss(chance.uniform(0.3, 0.6))
        motions = [second_rotor.spin(chance, rotor, chance.uniform(4, 16))]
        for true in (1, 2, 3, 4, 5, 6, 8, 10, 12):
            encoder = second_rotor.new_encoder(chance, true)
            for stated in {6, 7, 8, 9, 12, 2 * true, 3 * true, 6 * true} - {true, 2, 3, 4}:
                evidence = record(chance, motions, encoder, chance.uniform(0, 360), 5000, stated)
                counts[outcome(judge(evidence, [], [], LIMITS))][f"{true} as {stated}"] += 1
    totals = {name: count.total() for name, count in counts.items()}
    print(f"\nA loss of 30 to 60 % under a wrong pulse count: {totals}; healthy: {dict(counts['healthy'])}")


def print_third_harmonics(seed, cases):
    counts = defaultdict(Counter)
    units = []
    for number in range(cases):
        chance = np.random.default_rng([seed, number, 8])
        rotor = second_rotor.new_rotor(chance)
        encoder = second_rotor.new_encoder(chance)
        rotors = {"sound": rotor, "twice the inertia": replace(rotor, inertia_kgm2=2 * rotor.inertia_kgm2)}
        motions = {name: second_rotor.spin(chance, each, 8) for name, each in rotors.items()}
        units.append({name: record(chance, [motion], encoder) for name, motion in motions.items()})
    thirds = [unit["sound"][0].analysis.harmonics[2].amplitude for unit in units]
    chance = np.random.default_rng([seed, 9])
    for number, unit in enumerate(units):
        others = chance.choice(np.delete(thirds, number), LIMITS.fewest_units, replace=False).tolist()
        for name, evidence in unit.items():
            counts[name][outcome(judge(evidence, [], [], LIMITS, others))] += 1
    print(f"\nThe third harmonic (median {np.median(thirds):.2%}) against 20 other units")
    for name, count in counts.items():
        print(f"  {name}: {dict(count)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100, help="at least 25")
    parser.add_argument("--seed", type=int, default=4)
    parser.add_argument("--part", choices=("baselines", "others"), help="default: both")
    options = parser.parse_args()
    cases = max(options.cases, 25)
    print(
        f"Simulated: {cases} cases a row, seed {options.seed}, square waves of 20 s, 30 slots, four speeds\n"
    )
    if options.part != "others":
        print_baselines(options.seed, cases)
    if options.part != "baselines":
        print_remounting(options.seed, cases)
        print_heavy_rotors(options.seed, cases // 4)
        print_miscounts(options.seed, cases // 4)
        print_third_harmonics(options.seed, cases)


if __name__ == "__main__":
    main()
