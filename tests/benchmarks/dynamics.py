"""The simulated figures of docs/guides/dynamics.md: python -m tests.benchmarks.dynamics"""

import numpy as np

from apps.anemometry.response import overspeeding, recording, step, tilt
from apps.anemometry.response.overspeeding import Intensities
from tests.dynamics import simulated
from tests.dynamics.simulated import ROTOR, WIND_MPS

TRIALS = 100
SMOOTH = {"intensity": 0}
# Name, pulses per turn, and what records it.
RECORDINGS = (
    ("Pulses, smooth flow", 37, lambda chance: simulated.pulse_rates(chance, **SMOOTH)),
    ("Pulses", 37, lambda chance: simulated.pulse_rates(chance)),
    ("Pulses, 10 releases", 37, lambda chance: simulated.pulse_rates(chance, releases=10)),
    ("2 pulses a turn", 2, lambda chance: simulated.pulse_rates(chance, 2)),
    ("2 pulses a turn, 10 releases", 2, lambda chance: simulated.pulse_rates(chance, 2, releases=10)),
    ("Log at 100 Hz", 37, lambda chance: recording.logged(*simulated.log(chance))),
)


def report(name, errors, uncertainties):
    errors = np.array(errors)
    covered = np.mean(np.abs(errors) <= 2 * np.array(uncertainties))
    print(f"{name:32} mean {errors.mean():+.4f}  SD {errors.std():.4f}  ", end="")
    print(f"worst {np.abs(errors).max():.4f}  within 2u {covered:.0%}")


def fits(chance):
    truth = ROTOR.distance_constant_m
    for name, slots, record in RECORDINGS:
        found = [step.fit_step(record(chance), WIND_MPS, pulses_per_cup=slots / 3) for _ in range(TRIALS)]
        errors = [fit.distance_constant_m / truth - 1 for fit in found]
        report(name, errors, [fit.distance_constant_uncertainty_m / truth for fit in found])
    found = [tilt.fit_tilt(simulated.ANGLES, simulated.tilted(chance)) for _ in range(TRIALS)]
    report("μ₁", [fit.mu1 - ROTOR.mu1 for fit in found], [fit.mu1_uncertainty for fit in found])
    report("μ₂", [fit.mu2 - ROTOR.mu2 for fit in found], [fit.mu2_uncertainty for fit in found])


def compare(name, formula, simulate):
    ratios = np.array([simulate() / formula - 1 for _ in range(10)])
    print(f"{name:44} formula {formula:.4%}  simulation {ratios.mean():+.2%} ± {ratios.std():.2%}")


def biases(chance):
    for scale, intensity in ((0.2, 0.02), (2, 0.02), (2, 0.1)):
        compare(
            f"Tunnel, {scale} m, {intensity:.0%}",
            overspeeding.tunnel(ROTOR, scale, intensity).total,
            lambda s=scale, i=intensity: simulated.bias_in_tunnel(chance, ROTOR, s, i),
        )
    usual = Intensities(0.15, 0.12, 0.08)
    for wind in (usual.times(1 / 3), usual, usual.times(2), Intensities(0.05, 0, 0), Intensities(0.15, 0, 0)):
        compare(
            f"10 m, {wind.u:.0%} {wind.v:.0%} {wind.w:.1%}",
            overspeeding.surface_layer(ROTOR, 10, wind).total,
            lambda w=wind: simulated.bias_in_surface_layer(chance, ROTOR, 10, w),
        )


if __name__ == "__main__":
    fits(np.random.default_rng(1))
    biases(np.random.default_rng(2))
