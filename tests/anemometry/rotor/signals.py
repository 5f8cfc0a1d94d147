"""Signals whose truth is known in closed form, and shorthands for simulated ones."""

import numpy as np

from apps.anemometry.rotor import Evidence, analyse_edges
from apps.anemometry.rotor.simulator import simulate


def analytic_edges(terms, slots=30, turns=60, frequency_hz=10.0):
    """Edges of ω/ω₀ = 1 + Σ a·sin(i·ω₀·t + φ), with `terms` as {i: (a, φ in degrees)}, from t = 0."""
    angles = 2 * np.pi * np.arange(slots * turns + 1) / slots
    phases = angles.copy()
    for _ in range(60):
        phases = angles - sum(
            a / i * (np.cos(np.radians(phi)) - np.cos(i * phases + np.radians(phi)))
            for i, (a, phi) in terms.items()
        )
    return phases / (2 * np.pi * frequency_hz)


def evidence(edges, slots=30, expected_hz=None, speed=10.0):
    return Evidence(analyse_edges(edges, slots), speed, expected_hz)


def simulated(rng, disc, speed=10.0, stated=None, jitter_s=1e-5, **rotor):
    motion = simulate(rng, wind_speed_mps=speed, disc=disc, **{"seconds": 8, **rotor})
    edges = motion.edges + jitter_s * rng.standard_normal(len(motion.edges))
    return evidence(np.sort(edges), stated or len(disc.starts), 0.76 * speed, speed)
