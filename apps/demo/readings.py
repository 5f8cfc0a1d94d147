"""The sample lab's measurements: simulated, but for one published table."""

import random
from collections.abc import Sequence

from apps.anemometry.air import TunnelFactors, air_density, dynamic_pressure

# Deutsche WindGuard's example certificate, published by IEA Wind Task 43 (BSD-3-Clause).
PUBLISHED_CREDIT = "Not simulated: the points of Deutsche WindGuard's example certificate (IEA Wind Task 43)."
_PUBLISHED = {
    "reference_speed_mps": (
        "3.936 6.088 8.136 9.994 11.975 13.941 16.019 14.969 12.941 10.968 8.996 7.060 5.033"
    ),
    "frequency_hz": (
        "80.67 127.60 172.15 211.91 255.10 298.31 344.26 321.48 276.94 233.40 190.96 148.54 104.49"
    ),
    "reference_uncertainty_mps": ".05 .05 .05 .05 .06 .07 .08 .075 .065 .055 .05 .05 .05",
    "frequency_uncertainty_hz": ".20 .30 .41 .49 .52 .54 .76 .62 .56 .50 .40 .38 .23",
}


def published() -> list[dict[str, float]]:
    columns = [[float(text) for text in column.split()] for column in _PUBLISHED.values()]
    return [dict(zip(_PUBLISHED, row, strict=True)) for row in zip(*columns, strict=True)]


def simulated(
    chance: random.Random,
    targets: Sequence[float],
    slope: float,
    offset: float,
    fields: Sequence[str],
    factors: TunnelFactors,
    scatter_mps: float = 0.012,
) -> list[dict[str, float]]:
    """Pitot readings of an anemometer that follows the given line."""
    output, _, output_sd = fields
    start = chance.uniform(17, 24)
    pressure = chance.uniform(995, 1025)
    humidity = chance.uniform(35, 60)
    points = []
    for step, target in enumerate(targets):
        speed = target + chance.uniform(-0.12, 0.12)
        air = {
            "temperature_c": round(start + 0.07 * step, 1),
            "pressure_hpa": round(pressure + chance.uniform(-0.2, 0.2), 1),
            "humidity_percent": round(humidity - 0.1 * step, 1),
        }
        head = dynamic_pressure(speed, air_density(*air.values()), factors)
        reading = (speed + chance.gauss(0, scatter_mps) - offset) / slope
        points.append(
            {
                "dynamic_pressure_pa": round(head, 3),
                "dynamic_pressure_sd_pa": round(0.0025 * head, 3),
                output: float(f"{reading:.5g}"),
                output_sd: float(f"{0.002 * reading:.3g}"),
                "sample_count": 60,
                "duration_s": 30,
                **air,
            }
        )
    return points
