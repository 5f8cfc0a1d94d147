"""Verdicts on ageing and control charts, on simulated visits that share no code with the product.

python -m tests.benchmarks.ageing [--count N] [--seed N] [--only verdicts|charts|cost]
"""

import argparse
import time
import zlib
from collections import Counter
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from apps.anemometry.ageing import density, drift
from apps.anemometry.ageing.control import control_chart, reproducibility_for_instruments
from apps.anemometry.ageing.history import AT_10, Limits, Observation, Period
from tests.benchmarks import ageing_simulator as simulator

# The limits were chosen on the seeds below 10. Figures are reported from this one.
REPORT_SEED = 100
ASSUMED_MPS = 0.015
LIMITS = Limits()
ALARMS = (drift.DRIFTING, drift.OUT_OF_TOLERANCE)
FLEET = 30
FLEETS = 10


@dataclass(frozen=True)
class Setting:
    """`air_response` 1 is 1.35 m/s per kg/m³ at 10 m/s. With `pooled`, the model has 30 other instruments."""

    seasons: bool = False
    air_response: float = 0
    pooled: bool = False
    second_tunnel: float = 0
    first_elsewhere: bool = False
    visits: int = 6
    months: float = 12
    irregular: bool = True
    noise_mps: float = ASSUMED_MPS
    outlier_mps: float = 0


STEADY = Setting()
SEASONS = Setting(seasons=True, air_response=1)
SETTINGS = {
    "steady air": STEADY,
    "seasons, model known": replace(SEASONS, pooled=True),
    "seasons, model unknown": SEASONS,
    "two tunnels": Setting(second_tunnel=0.3),
    "two tunnels, seasons, model known": replace(SEASONS, pooled=True, second_tunnel=0.3),
}


def observed(visits, reproducibility_mps=ASSUMED_MPS):
    observations = []
    for number, visit in enumerate(visits, 1):
        at = datetime(2000, 1, 1, tzinfo=UTC) + timedelta(days=365.25 * (visit.year - 2000))
        seen = Observation(number, at, at.date(), visit.slope, visit.offset, visit.density)
        observations.append(
            replace(
                seen,
                site=visit.tunnel.name,
                systematic_mps=(visit.tunnel.uncertainty_mps,) * 4,
                reproducibility_mps=reproducibility_mps,
            )
        )
    return observations


def sound(rng, instrument, years):
    pass


def wearing(shape):
    return lambda rng, instrument, years: instrument.wear(shape, 0.015, years[0])


def stepped(mps, before):
    return lambda rng, instrument, years: instrument.knock("friction", mps, years[before])


def badly_changed(rng, instrument, years):
    """By 0.15 to 0.25 m/s either way, as one step at any visit or as even wear."""
    size = rng.choice([-1, 1]) * rng.uniform(0.15, 0.25)
    shape = rng.choice(["cups", "friction", "bearing"])
    if rng.random() < 0.25:
        instrument.wear(shape, size / (years[-1] - years[0]), years[0])
    else:
        instrument.knock(shape, size, rng.choice(years[1:]))


def history(rng, setting, change):
    home = simulator.new_tunnel(rng, "home")
    other = simulator.new_tunnel(rng, "other")
    years = simulator.visit_years(rng, setting.visits, setting.months, setting.irregular)
    tunnels = [other if rng.random() < setting.second_tunnel else home for _ in years]
    if setting.first_elsewhere:
        tunnels[0] = simulator.new_tunnel(rng, "another lab", 0.05)
    instrument = simulator.new_instrument(rng, setting.air_response)
    change(rng, instrument, years)
    faults = np.zeros(len(years))
    faults[rng.integers(len(years))] = rng.choice([-1, 1]) * setting.outlier_mps
    visits = []
    for year, tunnel, fault in zip(years, tunnels, faults, strict=True):
        air = simulator.weather(rng, year, setting.seasons)
        visits.append(simulator.calibrate(rng, instrument, tunnel, year, air, setting.noise_mps, fault))
    return observed(visits)


@cache
def model_sensitivity(air_response, seed, fleet):
    """From instruments with four visits each, of which some wear, some have a step and some an outlier."""
    rng = np.random.default_rng([seed, fleet])
    periods = []
    for unit in range(FLEET):
        setting = replace(SEASONS, air_response=air_response, visits=4, outlier_mps=0.08 * (unit % 7 == 0))
        change = (sound, sound, wearing("cups"), wearing("bearing"), stepped(0.06, 2))[unit % 5]
        periods.append(Period(history(rng, setting, change)))
    return density.estimate(periods, LIMITS).sensitivity


def judged(observations, pooled=None):
    period = Period(observations)
    own = density.estimate([period], LIMITS).sensitivity
    established = own if own and own.established else None
    return drift.judge(period, established, LIMITS, pooled), established


def generators(name, count, seed):
    return (np.random.default_rng([seed, zlib.crc32(name.encode()), number]) for number in range(count))


def verdict_shares(name, count, seed=REPORT_SEED):
    setting, change = VERDICT_CASES[name]
    found = Counter()
    for number, rng in enumerate(generators(name, count, seed)):
        pooled = model_sensitivity(setting.air_response, seed, number % FLEETS) if setting.pooled else None
        verdict, own = judged(history(rng, setting, change), pooled)
        found["stable"] += verdict.status == drift.STABLE
        found["alarm"] += verdict.status in ALARMS
        found["conclusive"] += verdict.status in ALARMS and verdict.conclusive
        found["step"] += verdict.step is not None
        found["outlier"] += bool(verdict.outliers)
        found["sensitivity"] += own is not None
    return {finding: times / count for finding, times in found.items()}


def _verdict_cases():
    for where, setting in SETTINGS.items():
        yield f"No change; {where}", (setting, sound)
    yield "No change; seasons without effect", (Setting(seasons=True), sound)
    yield "No change; seasons three times as strong", (replace(SEASONS, air_response=3), sound)
    yield "No change; noise of 0.010", (Setting(noise_mps=0.01), sound)
    yield "No change; noise of 0.022", (Setting(noise_mps=0.022), sound)
    yield "No change; 3 visits", (Setting(visits=3), sound)
    yield "No change; 3 visits, seasons, model known", (replace(SEASONS, visits=3, pooled=True), sound)
    yield "No change; 3 visits, seasons without effect", (Setting(visits=3, seasons=True), sound)
    yield "No change; 24 visits", (Setting(visits=24, months=3), sound)
    yield "No change; one outlier", (Setting(outlier_mps=0.08), sound)
    yield "No change; the first from another lab", (Setting(first_elsewhere=True), sound)
    for months in (13, 18):
        regular = replace(SEASONS, months=months, irregular=False)
        yield f"No change; every {months} months, model unknown", (regular, sound)
        yield f"No change; every {months} months, model known", (replace(regular, pooled=True), sound)
    for where, setting in SETTINGS.items():
        yield f"Changed by 0.15 or more; {where}", (setting, badly_changed)
    yield "Changed by 0.15 or more; seasons without effect", (Setting(seasons=True), badly_changed)
    yield "Changed by 0.15 or more; 3 visits, seasons", (replace(SEASONS, visits=3), badly_changed)
    yield "Changed by 0.15 or more; one outlier", (Setting(outlier_mps=0.08), badly_changed)
    yield (
        "Changed by 0.15 or more; the first from another lab",
        (Setting(first_elsewhere=True), badly_changed),
    )
    for speed, shape in ((10, "cups"), (4, "bearing")):
        yield f"Drift at {speed}; no outlier", (STEADY, wearing(shape))
        quiet = Setting(outlier_mps=0.08, noise_mps=0.012)
        yield f"Drift at {speed}, one outlier; noise of 0.012", (quiet, wearing(shape))
        for where, setting in SETTINGS.items():
            yield (
                f"Drift at {speed}, one outlier; {where}",
                (replace(setting, outlier_mps=0.08), wearing(shape)),
            )
    yield "A step of 0.06 in the middle", (STEADY, stepped(0.06, 3))
    yield "A step of 0.095 at the third of 3 visits", (Setting(visits=3), stepped(0.095, 2))


VERDICT_CASES = dict(_verdict_cases())


@dataclass(frozen=True)
class Runs:
    """Reference runs. A fault of `shape` grows to `fault_mps` over `growing` runs from run `start`."""

    count: int = 104
    per_year: int = 52
    deviation_mps: float = 0.012
    correlation: float = 0
    air_response: float = 0
    early_mps: float = 0
    shape: str = "cups"
    fault_mps: float = 0
    start: int = 40
    growing: int = 1


SOUND_TUNNELS = {
    "Independent runs": Runs(),
    "One of the first three runs is off by 0.08": Runs(early_mps=0.08),
    "Correlation of 0.3": Runs(correlation=0.3),
    "Correlation of 0.7": Runs(correlation=0.7),
    "Correlation of 0.7, scatter of 0.015": Runs(correlation=0.7, deviation_mps=0.015),
    "Correlation of 0.7, scatter of 0.025": Runs(correlation=0.7, deviation_mps=0.025),
    "The first seasons, weekly for half a year": Runs(count=26, air_response=1),
    "The first seasons, weekly for a year": Runs(count=52, air_response=1),
    "The first seasons, monthly for a year": Runs(count=12, per_year=12, air_response=1),
    "Seasons three times as strong, weekly for a year": Runs(count=52, air_response=3),
    "An early run, correlation of 0.7 and seasons": Runs(early_mps=0.08, correlation=0.7, air_response=1),
}
FAULTY_TUNNELS = {
    "A step of 0.03": Runs(count=66, fault_mps=0.03),
    "A step of 0.05": Runs(count=66, fault_mps=0.05),
    "A step of 0.08": Runs(count=66, fault_mps=0.08),
    "A step of 0.05, correlation of 0.7": Runs(count=66, fault_mps=0.05, correlation=0.7),
    "A step of 0.08 at the sixth run": Runs(count=32, fault_mps=0.08, start=5),
    "A step of 0.08 in the first seasons": Runs(count=42, fault_mps=0.08, start=16, air_response=1),
    "A tilt of ±0.09": Runs(count=66, fault_mps=0.09, shape="tilt"),
    "Drift of 0.05 a year, for a year": Runs(count=92, fault_mps=0.05, growing=52),
    "Drift of 0.05 a year, with seasons": Runs(count=92, fault_mps=0.05, growing=52, air_response=1),
    "Drift of 0.05 a year from the first run, for two": Runs(fault_mps=0.1, start=1, growing=104),
    "Drift of 0.005 a run from the first run, for 26": Runs(count=27, fault_mps=0.13, start=1, growing=26),
}


def reference_runs(rng, runs):
    tunnel = simulator.new_tunnel(rng, "home")
    instrument = simulator.new_instrument(rng, runs.air_response)
    years = 2010 + rng.random() + np.arange(runs.count) / runs.per_year
    errors = simulator.wander(rng, runs.count, runs.deviation_mps, runs.correlation)
    errors[rng.integers(3)] += rng.choice([-1, 1]) * runs.early_mps
    grown = np.clip((np.arange(runs.count) - runs.start + 1) / runs.growing, 0, 1)
    faults = rng.choice([-1, 1]) * runs.fault_mps * grown
    visits = []
    for year, error, fault in zip(years, errors, faults, strict=True):
        air = simulator.weather(rng, year, seasons=bool(runs.air_response))
        wrong = error * simulator.SHAPES["cups"] + fault * simulator.SHAPES[runs.shape]
        visits.append(simulator.calibrate(rng, instrument, tunnel, year, air, 0.003, wrong))
    return observed(visits)


def chart_of(observations):
    return control_chart([observations], ASSUMED_MPS, LIMITS)


def share_in_doubt(chart):
    first = chart.points[0].performed_at
    last = chart.points[-1].performed_at
    return sum(((each.until or last) - each.after) / (last - first) for each in chart.doubts)


def time_in_doubt(name, count, seed=REPORT_SEED):
    charts = (chart_of(reference_runs(rng, SOUND_TUNNELS[name])) for rng in generators(name, count, seed))
    return np.mean([share_in_doubt(chart) for chart in charts])


def runs_to_find(name, count, seed=REPORT_SEED):
    """For each chart, how many runs of the fault it took; infinite if it was not found."""
    runs = FAULTY_TUNNELS[name]
    delays = []
    for rng in generators(name, count, seed):
        points = chart_of(reference_runs(rng, runs)).points[runs.start :]
        delays.append(next((number for number, point in enumerate(points, 1) if point.fault), np.inf))
    return np.array(delays)


def alarms_beside_a_quiet_chart(count, seed=REPORT_SEED):
    """The reference scatters by 0.005 m/s, and the customers' instruments by 0.015."""
    alarms = 0
    for rng in generators("quiet chart", count, seed):
        figure = chart_of(reference_runs(rng, Runs(count=20, deviation_mps=0.005))).reproducibility_mps
        floor = reproducibility_for_instruments(figure, ASSUMED_MPS)
        verdict, _ = judged(
            [replace(each, reproducibility_mps=floor) for each in history(rng, STEADY, sound)]
        )
        alarms += verdict.status in ALARMS and verdict.conclusive
    return alarms / count


def false_sensitivities(count, seed=REPORT_SEED):
    """A step of 0.15 m/s at the fourth visit, in air 0.03 kg/m³ thinner: how often any estimate is given."""
    given = 0
    for rng in generators("false sensitivity", count, seed):
        *before, last = history(rng, Setting(visits=4), stepped(0.15, 3))
        found = density.estimate([Period([*before, replace(last, air_density_kgm3=1.17)])], LIMITS)
        given += found.sensitivity is not None
    return given / count


def report_verdicts(count, seed):
    findings = ("stable", "alarm", "conclusive", "step", "outlier", "sensitivity")
    print(f"{f'% of {count} histories':62}", *(f"{finding:>11}" for finding in findings))
    for name in VERDICT_CASES:
        shares = verdict_shares(name, count, seed)
        print(f"{name:62}", *(f"{100 * shares[finding]:11.1f}" for finding in findings), flush=True)
    print(f"A step in other air gives a sensitivity: {false_sensitivities(count, seed):.1%}")
    print(f"Conclusive alarms beside a quiet chart: {alarms_beside_a_quiet_chart(count, seed):.1%}")
    outputs = (10 - 0.24) / 0.046
    pooled = [model_sensitivity(1, seed, fleet) for fleet in range(FLEETS)]
    rates = [each.slope_per_density * outputs + each.offset_per_density for each in pooled]
    print(f"Models' sensitivities at 10 m/s (true −1.35): {min(rates):.2f} to {max(rates):.2f}")


def report_charts(count, seed):
    print(f"Time in doubt, over {count} charts of a sound tunnel")
    for name in SOUND_TUNNELS:
        print(f"  {name:52}{time_in_doubt(name, count, seed):7.1%}", flush=True)
    print("A faulty tunnel: found by the end of the chart, and the median number of runs that it took")
    for name in FAULTY_TUNNELS:
        delays = runs_to_find(name, count, seed)
        print(f"  {name:52}{np.isfinite(delays).mean():7.1%}{np.median(delays):6.0f}", flush=True)


def report_cost(seed):
    print("CPU seconds for one instrument: its verdict and corrected shifts, and its control chart")
    for count in (1000, 2000, 4000, 8000):
        runs = reference_runs(np.random.default_rng(seed), Runs(count=count, per_year=365, air_response=1))
        began = time.process_time()
        _, own = judged(runs)
        assert len(drift.shifts_in_period(Period(runs), own)[:, AT_10]) == count
        between = time.process_time()
        chart_of(runs)
        print(f"  {count:5} results {between - began:6.2f} {time.process_time() - between:6.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--count", type=int, default=1000, help="histories for each case; a fifth as many charts"
    )
    parser.add_argument("--seed", type=int, default=REPORT_SEED)
    parser.add_argument("--only", choices=("verdicts", "charts", "cost"))
    options = parser.parse_args()
    if options.only in (None, "verdicts"):
        report_verdicts(options.count, options.seed)
    if options.only in (None, "charts"):
        report_charts(options.count // 5, options.seed)
    if options.only in (None, "cost"):
        report_cost(options.seed)
