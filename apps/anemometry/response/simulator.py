"""A rotor's equation of motion, integrated step by step. It shares no formula with the fits that it tests."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .overspeeding import Dynamics
from .spectra import Shape, variance_density

STEPS_PER_TIME_CONSTANT = 100


@dataclass(frozen=True)
class Motion:
    """A simulated rotor's angle in turns, and its rate, at each time.

    Source: this project's choice.
    """

    times_s: Floats
    turns: Floats
    turns_per_s: Floats

    def edges(self, slots: Floats) -> Floats:
        """The times of the pulses, from a disc with its slots at these shares of a turn."""
        marks = np.sort((np.arange(math.ceil(self.turns[-1]))[:, None] + slots).ravel())
        return np.interp(marks[(marks > 0) & (marks < self.turns[-1])], self.turns, self.times_s)


def release(
    chance: np.random.Generator,
    distance_constant_m: float,
    wind_speed_mps: float,
    metres_per_turn: float,
    *,
    anemometer_factor: float = 3.0,
    ripple: float = 0.0,
    intensity: float = 0.0,
    time_constants: int = 15,
) -> Motion:
    """Simulate a two-cup rotor without friction that is let go from rest, for so many time constants.

    `ripple` is the third harmonic of the steady rate, and `intensity` that of the turbulence; both are
    fractions. The turbulence has an integral scale of 0.2 m.
    Source: Kristensen et al. (2014), eq. 3; Kristensen (1999), eq. 10.
    """
    factor = anemometer_factor
    arm = metres_per_turn / math.tau / anemometer_factor
    ratio = ((factor - 1) / (factor + 1)) ** 2
    # Kristensen (1999, eq. 10) solved for the drag of the hollow side.
    hollow = factor / (2 * arm * distance_constant_m * (factor - 1 + ratio * (factor + 1)))
    step = distance_constant_m / wind_speed_mps / STEPS_PER_TIME_CONSTANT
    shaking = 3 * ripple * (wind_speed_mps / (factor * arm)) ** 2
    phase = chance.uniform(0, math.tau)

    def acceleration(wind: float, angle: float, rate: float) -> float:
        drive = hollow * ((wind - arm * rate) ** 2 - ratio * (wind + arm * rate) ** 2)
        return drive + shaking * math.cos(3 * angle + phase)

    memory = math.exp(-step * wind_speed_mps / 0.2)
    gust = chance.normal()
    states = [(0.0, 0.0)]
    for kick in chance.normal(size=time_constants * STEPS_PER_TIME_CONSTANT).tolist():
        gust = memory * gust + math.sqrt(1 - memory**2) * kick
        wind = wind_speed_mps * (1 + intensity * gust)
        angle, rate = states[-1]
        halfway = rate + step / 2 * acceleration(wind, angle, rate)
        gain = step * acceleration(wind, angle + step / 2 * rate, halfway)
        states.append((angle + step * halfway, rate + gain))
    turns, rates = np.array(states).T / math.tau
    return Motion(np.arange(len(states), dtype=float) * step, turns, rates)


def turbulence(
    chance: np.random.Generator, shape: Shape, wave_number: float, step_m: float, size: tuple[int, int]
) -> Floats:
    """Periodic series (columns) of unit variance and no mean, with the spectrum `shape` of k/`wave_number`.

    Eddies longer than a series go into its longest wave. Those shorter than two steps are spread over all
    waves, as sampling would do. `wave_number` is in rad/m, and `size` is the number of steps and of series.
    Source: common practice (a sum of waves with random phases).
    """
    steps, count = size
    orders = np.arange(1, steps // 2)
    lowest = math.tau / (steps * step_m * wave_number)
    shares = variance_density(shape, orders.astype(float) * lowest) / orders
    longer = np.geomspace(1e-9, lowest / 2, 400)
    shares[0] += np.trapezoid(variance_density(shape, longer), np.log(longer))
    shares += (1 - shares.sum()) / len(shares)
    waves = np.zeros((steps // 2 + 1, count), complex)
    waves[orders] = np.sqrt(shares / 2)[:, None] * np.exp(
        1j * chance.uniform(0, math.tau, (len(orders), count))
    )
    return np.fft.irfft(waves, steps, axis=0) * steps


def mean_reading(rotor: Dynamics, u: Floats, v: Floats, w: Floats, step_m: float) -> float:
    """What the rotor reads on average in periodic winds (columns), all in units of the mean speed.

    The torque is taken as h·(h − reading), with h the whole wind times g(θ).
    Source: Kristensen et al. (2014), eqs. 76, 83 and 85.
    """
    horizontal = np.hypot(1 + u, v)
    forcing = horizontal + rotor.mu1 * w + rotor.mu2 * (np.hypot(horizontal, w) - horizontal)
    steps = forcing * step_m / rotor.distance_constant_m
    followed = -np.expm1(-steps)
    lags = np.empty_like(forcing)
    reading = np.ones(forcing.shape[1])
    # The end of a periodic series leads up to its start.
    lead_in = min(round(12 * rotor.distance_constant_m / step_m), len(forcing))
    for index in range(-lead_in, len(forcing)):
        lags[index] = forcing[index] - reading
        reading = reading + followed[index] * lags[index]
    return float(np.mean(forcing - lags * followed / steps))
