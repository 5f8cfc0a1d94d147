"""Air density and the Pitot speed.

The formulas use operators only, so they take floats, arrays and GTC's uncertain numbers alike.
"""

import math
from dataclasses import dataclass
from typing import Any

GAS_CONSTANT_DRY_AIR = 287.05
GAS_CONSTANT_VAPOUR = 461.5
ZERO_CELSIUS = 273.15
DENSITY_RANGE_KGM3 = (0.5, 1.6)
# Above this, the exponential overstates the saturation pressure more and more.
WARMEST_FOR_FORMULA_C = 35


@dataclass(frozen=True)
class TunnelFactors:
    """A tunnel's dimensionless corrections to the Pitot speed: k_b, k_c and C_h.

    A factor of 1 changes nothing.
    Source: common practice.
    """

    blockage_factor: Any = 1.0
    calibration_factor: Any = 1.0
    pitot_head_coefficient: Any = 1.0


def air_density(temperature_c: Any, pressure_hpa: Any, humidity_percent: Any) -> Any:
    """Density of moist air in kg/m³, from °C, hPa and % relative humidity.

    Dry air and vapour are taken as ideal gases. The saturation pressure is an exponential fit, which is too
    high above 35 °C.
    Source: common practice.
    """
    kelvin = temperature_c + ZERO_CELSIUS
    vapour_pa = humidity_percent / 100 * 2.05e-5 * math.e ** (0.0631846 * kelvin)
    vapour_term = vapour_pa * (1 / GAS_CONSTANT_DRY_AIR - 1 / GAS_CONSTANT_VAPOUR)
    return (pressure_hpa * 100 / GAS_CONSTANT_DRY_AIR - vapour_term) / kelvin


def density_at_altitude(altitude_m: float, temperature_c: float) -> float:
    """Density of dry air in kg/m³ at this height above the sea and this temperature.

    The pressure is that of the standard atmosphere, which holds up to 11 km.
    Source: common practice.
    """
    pressure_hpa = 1013.25 * (1 - 0.0065 * altitude_m / 288.15) ** 5.2559
    return float(air_density(temperature_c, pressure_hpa, 0))


def pitot_speed(dynamic_pressure_pa: Any, density: Any, factors: TunnelFactors) -> Any:
    """Speed at the anemometer in m/s: k_b·√(2·k_c·Δp / (C_h·ρ)), with Δp in Pa and ρ in kg/m³.

    The flow is taken as incompressible.
    Source: common practice.
    """
    head = 2 * factors.calibration_factor * dynamic_pressure_pa / (factors.pitot_head_coefficient * density)
    return factors.blockage_factor * head**0.5


def dynamic_pressure(speed_mps: float, density: float, factors: TunnelFactors) -> float:
    """The Pitot reading in Pa that gives this speed, with `density` in kg/m³: the inverse of `pitot_speed`.

    Source: common practice.
    """
    return (speed_mps / pitot_speed(1.0, density, factors)) ** 2
