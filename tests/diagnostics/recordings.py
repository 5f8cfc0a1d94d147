"""Edge times with known harmonics, from ω(t) = ω₀·(1 + Σ aᵢ·sin(i·ω₀·t + φᵢ)) and nothing of the product."""

import math

import numpy as np

from tests.lab import upload

SLOTS = 37
# What the published calibration line gives at 10 m/s.
ROTATION_HZ = (10 - 0.24428) / 0.04587455 / SLOTS


def edges(first=0.0, disc=None, seed=0, turns=60, slots=SLOTS, eccentricity=0.0):
    """`disc` seeds an uneven encoder disc; `seed` sets the yaw, the first slot and the jitter."""
    chance = np.random.default_rng(seed)
    widths = np.ones(slots)
    if disc is not None:
        widths += 0.004 * np.random.default_rng(disc).standard_normal(slots)
    widths += eccentricity * np.sin(math.tau * np.arange(slots) / slots)
    angles = math.tau * np.cumsum(np.tile(np.roll(widths, chance.integers(slots)), turns)) / widths.sum()
    phases = np.linspace(-1, math.tau * turns + 1, 2000 * turns)
    yaw = chance.uniform(0, math.tau)
    turned = phases - first * np.cos(phases + yaw) - 0.017 / 3 * np.cos(3 * (phases + yaw))
    times = (np.interp(angles, turned, phases) + 1) / (math.tau * ROTATION_HZ)
    return times + chance.normal(0, 1e-6, len(times))


def as_text(values):
    return "\n".join(f"{value:.9f}" for value in values)


def send(lab, run, content, speed=10, expect=201, by=None, **values):
    file = upload(content if isinstance(content, str | bytes) else as_text(content), "signal.txt")
    data = {"file": file, "kind": "edges", "wind_speed_mps": speed} | values
    return (by or lab.machine).post(f"runs/{run}/signals/", data, expect, format="multipart")
