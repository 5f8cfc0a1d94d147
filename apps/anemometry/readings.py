"""From what was read at one wind speed to the point that enters the fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from . import sampling
from .air import TunnelFactors, air_density, pitot_speed
from .sampling import Scatter

COVERAGE_FACTOR = sampling.COVERAGE_FACTOR
FEWEST_FOR_QUARTERS = 8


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
    output_uncertainty: float | None  # Expanded: as given, or from the output's scatter alone.
    mean_step_mps: float | None  # Between the means of the point's two halves.
    step_is_estimated: bool  # Then the step is the largest that the standard deviation allows.
    speed_scatter: Scatter | None = None
    output_scatter: Scatter | None = None
    quarter_step_mps: float | None = None  # The largest between successive quarters of its samples.


def reduce_reading(reading: Reading, factors: TunnelFactors, time_scale_s: float | None = None) -> Reduced:
    """The speed in m/s, the air density and the scatter (type A) uncertainties of one reading.

    A dynamic pressure needs the air's temperature, pressure and humidity. Sampled pressures become speeds
    before they are averaged. Samples count by their effective number. Where they cannot show it, it follows
    from `time_scale_s`, the flow's integral time scale; without that they are taken as independent.
    Source: common practice.
    """
    air = (reading.temperature_c, reading.pressure_hpa, reading.humidity_percent)
    density = None if None in air else float(air_density(*air))
    speeds = _sampled_speeds(reading, density, factors)
    if speeds is None:
        speed, sd = _summarised_speed(reading, density, factors)
        scatter = _summarised_scatter(reading, sd, time_scale_s)
        # Two halves differ most when each is constant, and then by twice the standard deviation.
        step = 2 * sd if scatter and sd is not None else None
    else:
        given = reading.reference_speed_mps
        speed = float(speeds.mean()) if given is None else given
        scatter = sampling.from_samples(speeds, reading.duration_s, time_scale_s)
        half = len(speeds) // 2
        step = abs(float(speeds[:half].mean() - speeds[half:].mean()))
    output_scatter = _output_scatter(reading, time_scale_s)
    output_uncertainty = reading.output_uncertainty
    if output_uncertainty is None and output_scatter:
        output_uncertainty = sampling.expanded(output_scatter)
    return Reduced(
        reading=reading,
        speed_mps=speed,
        air_density_kgm3=density,
        speed_type_a_mps=scatter.uncertainty if scatter else None,
        output_uncertainty=output_uncertainty,
        mean_step_mps=step,
        step_is_estimated=speeds is None,
        speed_scatter=scatter,
        output_scatter=output_scatter,
        quarter_step_mps=_quarter_step(speeds),
    )


def _quarter_step(speeds: np.ndarray | None) -> float | None:
    if speeds is None or len(speeds) < FEWEST_FOR_QUARTERS:
        return None
    means = [quarter.mean() for quarter in np.array_split(speeds, 4)]
    return float(np.abs(np.diff(means)).max())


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
    return speed, sd


def _summarised_scatter(reading: Reading, sd: float | None, time_scale_s: float | None) -> Scatter | None:
    count = reading.sample_count or 0
    if sd is None or count < 2:
        return None
    return sampling.from_summary(sd, count, reading.duration_s, time_scale_s)


def _output_scatter(reading: Reading, time_scale_s: float | None) -> Scatter | None:
    if "output" in reading.samples:
        return sampling.from_samples(reading.samples["output"], reading.duration_s, time_scale_s)
    return _summarised_scatter(reading, reading.output_sd, time_scale_s)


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
