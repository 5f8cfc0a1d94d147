"""A three-cup rotor in a wind tunnel, its encoder and a digitiser, for tests and sample data.

The motion follows eqs. 7 to 9 of Roibas-Millan, Cubas and Pindado (2017), without friction. Rotors of every
size are geometrically similar here, so the harmonics do not depend on the radius or the wind speed.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ..arrays import Floats

# Cosine terms of a cup's normal force coefficient, from order 0. Illustrative, not measured: with the
# lightness below they give K = 3.5, a third harmonic of 1.35 % and a first of 0.07 % per percent of cup loss.
FORCE_TERMS = (0.36, 0.9, 0.0, -0.15)
# ρ·S_c·R_rc³/2I: the air's grip on the rotor against its inertia.
LIGHTNESS = 0.0077
STEPS = 120
GUST_LENGTH_M = 0.5
# A standing rotor swings at this many cycles per metre of air.
SWINGS_PER_M = 1.2


@dataclass(frozen=True)
class Disc:
    """A simulated encoder disc: where each slot starts, in turns.

    Source: this project's choice.
    """

    starts: Floats


@dataclass(frozen=True)
class Motion:
    """A simulated recording, with its edge times in seconds.

    `harmonics` are the rotor's ωᵢ/ω₀ in a steady wind, from order 1, and owe nothing to the disc.
    Source: Roibas-Millan et al. (2017), eq. 5, for the harmonics.
    """

    edges: Floats
    harmonics: list[float]
    rotation_frequency_hz: float
    seconds: float


def make_disc(
    rng: np.random.Generator, slots: int = 30, scatter: float = 0.004, eccentricity: float = 0.004
) -> Disc:
    """A simulated encoder disc with uneven slots.

    `scatter` is the standard deviation of the slots' widths, and `eccentricity` their once-a-turn swing. Both
    are fractions of the mean width, and illustrative.
    Source: this project's choice.
    """
    angles = math.tau * (np.arange(slots) / slots + rng.random())
    widths = 1 + scatter * rng.standard_normal(slots) + eccentricity * np.sin(angles)
    return Disc((np.cumsum(widths) - widths) / widths.sum())


def simulate(
    rng: np.random.Generator,
    *,
    wind_speed_mps: float,
    disc: Disc,
    cup_loss: float = 0.0,
    turbulence: float = 0.01,
    seconds: float = 20,
    radius_m: float = 0.06,
    rotation_hz: float | None = None,
    wind_change: float = 0.0,
    stalled: bool = False,
) -> Motion:
    """Turn a rotor with a random yaw and first slot.

    One cup loses the share `cup_loss` of its force. `rotation_hz` picks the radius that gives that rate. The
    wind rises by the share `wind_change` over the recording. `turbulence` is the intensity, as a fraction.
    There is no friction.
    Source: Roibas-Millan et al. (2017), eqs. 7 to 9; the cup's force and the stalled swing are this project's
    choice.
    """
    if stalled:
        return Motion(_swing(rng, wind_speed_mps, disc, seconds), [], 0.0, seconds)
    speed_ratio, harmonics = _steady_state(cup_loss)
    if rotation_hz is not None:
        radius_m = speed_ratio * wind_speed_mps / (math.tau * rotation_hz)
    turn_m = math.tau * radius_m / speed_ratio
    lead_in = 8
    expected_turns = seconds * wind_speed_mps / turn_m
    turns = lead_in + 3 + int(expected_turns * (1.05 + abs(wind_change) + 2 * turbulence))
    progress = (np.arange(turns * STEPS) / STEPS - lead_in) / expected_turns - 0.5
    gusts = _red_noise(rng, turns * STEPS, GUST_LENGTH_M / turn_m * STEPS)
    winds = 1 + turbulence * gusts + wind_change * np.clip(progress, -0.5, 0.5)
    speeds = _integrate(winds, cup_loss, speed_ratio) * (wind_speed_mps / radius_m)

    yaw = rng.random()
    start = lead_in + rng.random()
    slots = (np.arange(turns - 2)[:, None] + yaw + disc.starts).ravel()
    times = _times_at(np.append(start, slots[slots > start]), speeds)
    edges = times[1:] - times[0]
    edges = edges[edges < seconds]
    whole = max((len(edges) - 1) // len(disc.starts), 1) * len(disc.starts)
    frequency = whole / len(disc.starts) / float(times[whole + 1] - times[1])
    return Motion(edges, list(harmonics), frequency, seconds)


def sample(
    rng: np.random.Generator,
    motion: Motion,
    sample_rate_hz: float = 10_000,
    shape: Literal["square", "sine"] = "square",
    noise: float = 0.02,
    ringing: float = 0.1,
    drift: float = 0.1,
    duty: float = 0.5,
) -> Floats:
    """A simulated 0 to 5 V output for this motion, sampled evenly.

    Noise (r.m.s.), overshoot and the baseline's drift are shares of that swing. `duty` is the share of a
    square pulse that is high.
    Source: this project's choice.
    """
    times = np.arange(round(motion.seconds * sample_rate_hz)) / sample_rate_hz
    edges = motion.edges
    padded = np.concatenate([[2 * edges[0] - edges[1]], edges, [2 * edges[-1] - edges[-2]]])
    phases = np.interp(times, padded, np.arange(len(padded))) % 1
    if shape == "sine":
        levels = 0.5 + 0.5 * np.sin(math.tau * phases)
    else:
        levels = (phases < duty).astype(float)
        lags = np.arange(12)
        overshoot = ringing * np.exp(-lags / 2.5) * np.cos(math.tau * lags / 4)
        levels += np.convolve(np.diff(levels, prepend=levels[0]), overshoot)[: len(levels)]
    levels += drift * np.sin(math.tau * (times / 7 + rng.random()))
    return 5 * (levels + noise * rng.standard_normal(len(levels)))


def _torque(speed_ratio: float, cup_loss: float) -> Floats:
    """Torque over ½·ρ·S_c·R_rc·V² in the middle of each step, with the cups at `speed_ratio` times V."""
    angles = math.tau * ((np.arange(STEPS) + 0.5) / STEPS + np.arange(3)[:, None] / 3)
    relative_squared = 1 + speed_ratio**2 - 2 * speed_ratio * np.cos(angles)
    attack = np.arctan2(np.sin(angles), np.cos(angles) - speed_ratio)
    force = sum(term * np.cos(order * attack) for order, term in enumerate(FORCE_TERMS))
    return np.array([1 - cup_loss, 1, 1]) @ (relative_squared * force)


def _integrate(winds: Floats, cup_loss: float, speed_ratio: float) -> Floats:
    """The cups' speed at each step's border, over the mean wind speed.

    The torque is tabulated as a parabola in the speed ratio, which stays close to its steady value.
    """
    ratios = speed_ratio + np.array([-0.02, 0, 0.02])
    parabolas = np.polyfit(ratios, [_torque(ratio, cup_loss) for ratio in ratios], 2)
    table = (2 * LIGHTNESS * math.tau / STEPS * parabolas.T).tolist() * (len(winds) // STEPS)
    speed = speed_ratio * float(winds[0])
    before = speed
    speeds = [speed]
    for wind, (a, b, c) in zip(winds.tolist(), table, strict=True):
        # The kinetic energy grows by the torque times the step.
        midway = 1.5 * speed - 0.5 * before
        before = speed
        speed = math.sqrt(speed * speed + (a * midway + b * wind) * midway + c * wind * wind)
        speeds.append(speed)
    return np.array(speeds)


def _times_at(turns: Floats, speeds: Floats) -> Floats:
    """When the rotor reaches each angle, given in turns, from its speed in rad/s at each step's border."""
    paces = math.tau / STEPS / speeds
    borders = np.append(0, np.cumsum((paces[:-1] + paces[1:]) / 2))
    step, part = np.divmod(turns * STEPS, 1)
    index = step.astype(np.intp)
    return borders[index] + part * (paces[index] + part / 2 * (paces[index + 1] - paces[index]))


@lru_cache(maxsize=64)
def _steady_state(cup_loss: float) -> tuple[float, tuple[float, ...]]:
    """The cups' mean speed over the wind's, and the harmonics, once a steady wind has settled the rotor."""
    speeds = _integrate(np.ones(60 * STEPS), cup_loss, 0.28)[-STEPS - 2 :]
    fine = np.linspace(0, 1, 8 * STEPS + 1)
    times = _times_at(fine, speeds)
    instants = np.linspace(0, times[-1], 1024, endpoint=False)
    in_time = np.interp(np.interp(instants, times, fine) * STEPS, np.arange(STEPS + 2), speeds)
    spectrum = np.abs(np.fft.rfft(in_time))
    return math.tau / float(times[-1]), tuple((2 * spectrum[1:13] / spectrum[0]).tolist())


def _red_noise(rng: np.random.Generator, length: int, memory: float) -> Floats:
    """Noise of unit variance whose correlation falls to 1/e after `memory` values."""
    size = 1 << (length - 1).bit_length()
    keep = math.exp(-1 / memory)
    response = math.sqrt(1 - keep**2) / (1 - keep * np.exp(-1j * math.tau * np.fft.rfftfreq(size)))
    return np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) * response)[:length]


def _swing(rng: np.random.Generator, wind_speed_mps: float, disc: Disc, seconds: float) -> Floats:
    """Edges of a rotor that the neck's wake rocks across a few slots. The swing is imposed, not solved."""
    steps = 200
    count = int(seconds * SWINGS_PER_M * wind_speed_mps * steps)
    phases = math.tau * (np.cumsum(1 + 0.05 * _red_noise(rng, count, 2 * steps)) / steps + rng.random())
    reach = rng.uniform(0.6, 1.5) * (1 + 0.1 * _red_noise(rng, count, 3 * steps))
    slots = rng.random() + min(len(disc.starts) / 30, 1) * reach * np.sin(phases)
    if len(disc.starts) < 30:
        # With wide slots, only a rotor that rests on a slot's border sends pulses at all.
        slots -= slots.mean()
    light = np.sin(math.tau * slots)
    before = np.flatnonzero((light[:-1] <= 0) & (light[1:] > 0))
    return (before + light[before] / (light[before] - light[before + 1])) * (seconds / count)
