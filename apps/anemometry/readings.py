"""From what was read at one wind speed to the point that enters the fit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from .air import TunnelFactors, air_density, pitot_speed

COVERAGE_FACTOR = 2


@dataclass(frozen=True)
class Reading:
    """What was read at one wind speed: means, with a speed or a dynamic pressure.

    Uncertainties are expanded (k = 2). The output and its statistics share the output's unit. `samples` holds
    the raw values behind a mean, under the mean's name.
    Source: this project's choice.
    """

    position: int
    output: float
    reference_speed_mps: float | None = None
    dynamic_pressure_pa: float | None = None
    temperature_c: float | None = None
    pressure_hpa: float | None = None
    humidity_percent: float | None = None
    reference_uncertainty_mps: float | None = None
    output_uncertainty: float | None = None
    reference_speed_sd_mps: float | None = None
    dynamic_pressure_sd_pa: float | None = None
    output_sd: float | None = None
    sample_count: int | None = None
    duration_s: float | None = None
    samples: Mapping[str, Sequence[float]] = field(default_factory=dict)
    excluded: bool = False


@dataclass(frozen=True)
class Reduced:
    """A reading with the figures derived from it. A figure is None where its input was not recorded.

    Source: this project's choice.
    """

    reading: Reading
    speed_mps: float
    air_density_kgm3: float | None
    speed_type_a_mps: float | None  # Standard.
    output_uncertainty: float | None  # Expanded.
    mean_step_mps: float | None  # Between the means of the point's two halves.
    step_is_estimated: bool


def reduce_reading(reading: Reading, factors: TunnelFactors) -> Reduced:
    """The speed in m/s, the air density and the scatter (type A) uncertainties of one reading.

    A dynamic pressure needs the air's temperature, pressure and humidity. Sampled pressures become speeds
    before they are averaged. Samples are taken as independent.
    Source: common practice.
    """
    air = (reading.temperature_c, reading.pressure_hpa, reading.humidity_percent)
    density = None if None in air else float(air_density(*air))
    speeds = _sampled_speeds(reading, density, factors)
    if speeds is None:
        speed, type_a = _summarised_speed(reading, density, factors)
        # The standard deviation of the difference between the means of two halves of independent samples.
        step = None if type_a is None else 2 * type_a
    else:
        given = reading.reference_speed_mps
        speed = float(speeds.mean()) if given is None else given
        type_a = _sd_of_mean(speeds)
        half = len(speeds) // 2
        step = abs(float(speeds[:half].mean() - speeds[half:].mean()))
    return Reduced(reading, speed, density, type_a, _output_uncertainty(reading), step, speeds is None)


def _sd_of_mean(samples: Sequence[float] | np.ndarray) -> float:
    return float(np.std(samples, ddof=1)) / math.sqrt(len(samples))


def _sampled_speeds(reading: Reading, density: float | None, factors: TunnelFactors) -> np.ndarray | None:
    if "reference_speed_mps" in reading.samples:
        return np.asarray(reading.samples["reference_speed_mps"], dtype=float)
    if "dynamic_pressure_pa" in reading.samples:
        # The root is taken first: the speed of the mean pressure is higher than the mean speed.
        return pitot_speed(np.asarray(reading.samples["dynamic_pressure_pa"], dtype=float), density, factors)
    return None


def _summarised_speed(
    reading: Reading, density: float | None, factors: TunnelFactors
) -> tuple[float, float | None]:
    speed = reading.reference_speed_mps
    sd = reading.reference_speed_sd_mps
    if speed is None:
        speed = float(pitot_speed(reading.dynamic_pressure_pa, density, factors))
        if reading.dynamic_pressure_sd_pa is not None and reading.dynamic_pressure_pa:
            sd = speed * reading.dynamic_pressure_sd_pa / (2 * reading.dynamic_pressure_pa)
    if sd is None or (reading.sample_count or 0) < 2:
        return speed, None
    return speed, sd / math.sqrt(reading.sample_count or 1)


def _output_uncertainty(reading: Reading) -> float | None:
    if reading.output_uncertainty is not None:
        return reading.output_uncertainty
    if "output" in reading.samples:
        return COVERAGE_FACTOR * _sd_of_mean(reading.samples["output"])
    if reading.output_sd is not None and reading.sample_count and reading.sample_count > 1:
        return COVERAGE_FACTOR * reading.output_sd / math.sqrt(reading.sample_count)
    return None


def directions(speeds: Sequence[float]) -> list[str]:
    """ "rising" or "falling" for each speed, in the order measured.

    The first point takes the direction of the second. A repeated speed keeps the direction before it.
    Source: this project's choice.
    """
    direction = "rising"
    if len(speeds) < 2:
        return [direction] * len(speeds)
    steps = []
    for before, after in pairwise(speeds):
        if after > before:
            direction = "rising"
        elif after < before:
            direction = "falling"
        steps.append(direction)
    return [steps[0], *steps]
