"""How often a stated U holds the truth, over simulated runs: `python -m tests.benchmarks.coverage`."""

import argparse
from dataclasses import dataclass, replace

import numpy as np

from apps.anemometry.budget import Term
from apps.anemometry.evaluation import Conditions, evaluate
from apps.anemometry.outputs import OUTPUTS
from apps.anemometry.readings import Reading
from tests.benchmarks import wind_tunnel
from tests.benchmarks.wind_tunnel import Rig

REPORT_SEED = 2000
LINE_AT_MPS = (4, 10, 16)
FIGURES = ("U(V)", "U(output)", *(f"line, {speed} m/s" for speed in LINE_AT_MPS))


@dataclass(frozen=True)
class Case:
    """A rig, and what the lab records of it."""

    rig: Rig
    sends_samples: bool = True
    knows_time_scale: bool = False


FEW = Rig(spectrum="white", turbulence=0.008)
VOLTAGE = Rig(output="voltage", meter_offset_half_width=0.01, meter_gain_sd=0.005)
CASES = {
    "100 Hz, 1 % turbulence, time scale 1 s": Case(Rig()),
    "The same, time scale 0.2 s": Case(Rig(time_scale_s=0.2)),
    "The same, time scale 3 s": Case(Rig(time_scale_s=3)),
    "Von Kármán's spectrum": Case(Rig(spectrum="von_karman")),
    "With sensor noise and fan ripple": Case(Rig(sensor_noise=0.02, ripple=0.02)),
    "1 Hz": Case(Rig(samples=30)),
    "300 independent samples": Case(replace(FEW, samples=300)),
    "10 independent samples": Case(replace(FEW, samples=10)),
    "5 independent samples": Case(replace(FEW, samples=5)),
    "3 independent samples": Case(replace(FEW, samples=3)),
    "3 samples, as s and n": Case(replace(FEW, samples=3), sends_samples=False),
    "2 independent samples": Case(replace(FEW, samples=2)),
    "A voltage, with the meter in the budget": Case(VOLTAGE),
    "A voltage, as s and n": Case(replace(VOLTAGE, samples=30), sends_samples=False, knows_time_scale=True),
    "Overspeeding in the budget": Case(Rig(overspeeding_sd=0.004, turbulence=0.005)),
    "100 Hz as s and n, time scale recorded": Case(Rig(), sends_samples=False, knows_time_scale=True),
    "100 Hz as s and n, time scale unknown": Case(Rig(), sends_samples=False),
}


def budget_of(rig):
    terms = [
        Term("Tunnel", "calibration_factor", rig.tunnel_factor_sd),
        Term("Transducer", "dynamic_pressure", rig.transducer_half_width_pa, distribution="rectangular"),
        Term("Thermometer", "temperature", rig.thermometer_sd_k),
        Term("Zero", f"output_{rig.output}", rig.meter_offset_half_width, distribution="rectangular"),
        Term("Gain", f"output_{rig.output}", 100 * rig.meter_gain_sd, relative=True),
        Term("Turbulence", "overspeeding", 100 * rig.overspeeding_sd),
    ]
    return [term for term in terms if term.value]


def readings_of(run, sends_samples):
    readings = []
    for position, (pressures, outputs) in enumerate(zip(run.pressures_pa, run.outputs, strict=True), 1):
        if sends_samples:
            scatter = {"samples": {"dynamic_pressure_pa": pressures, "output": outputs}}
        else:
            scatter = {"dynamic_pressure_sd_pa": pressures.std(ddof=1), "output_sd": outputs.std(ddof=1)}
        reading = Reading(
            position,
            outputs.mean(),
            dynamic_pressure_pa=pressures.mean(),
            temperature_c=run.celsius,
            pressure_hpa=wind_tunnel.HECTOPASCALS,
            humidity_percent=0,
            sample_count=len(outputs),
            duration_s=wind_tunnel.DURATION_S,
            **scatter,
        )
        readings.append(reading)
    return readings


def covered(case, chance):
    """For each of FIGURES, the share of one run's values that lie within U of the truth."""
    rig = case.rig
    run = wind_tunnel.calibrate(chance, rig)
    conditions = Conditions(
        terms=budget_of(rig),
        output=OUTPUTS[rig.output],
        time_scale_s=rig.time_scale_s if case.knows_time_scale else None,
    )
    result = evaluate(readings_of(run, case.sends_samples), conditions)
    speeds = [
        abs(point.reduced.speed_mps - true) <= point.uncertainty.expanded_mps
        for point, true in zip(result.points, run.felt_speeds_mps, strict=True)
    ]
    outputs = [
        abs(point.reduced.reading.output - true) <= point.output_uncertainty.expanded
        for point, true in zip(result.points, run.true_outputs, strict=True)
    ]
    line = []
    for speed in LINE_AT_MPS:
        step = min(result.band, key=lambda each: abs(each.speed_mps - speed))
        true = wind_tunnel.SLOPES[rig.output] * step.output + wind_tunnel.OFFSET_MPS
        line.append(abs(step.speed_mps - true) <= step.expanded_uncertainty_mps)
    return [np.mean(speeds), np.mean(outputs), *line]


def coverage(name, runs, seed):
    """Percent, for each of FIGURES."""
    chance = np.random.default_rng([seed, list(CASES).index(name)])
    shares = np.mean([covered(CASES[name], chance) for _ in range(runs)], axis=0)
    return dict(zip(FIGURES, (100 * shares).tolist(), strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=REPORT_SEED)
    options = parser.parse_args()
    print(f"{f'% of {options.runs:,} runs of 13 points':42}", *(f"{figure:>13}" for figure in FIGURES))
    for name in CASES:
        shares = coverage(name, options.runs, options.seed).values()
        print(f"{name:42}", *(f"{share:13.1f}" for share in shares), flush=True)


if __name__ == "__main__":
    main()
