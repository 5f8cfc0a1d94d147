"""What it costs in annual energy to use a calibration in air of another density."""

from collections.abc import Callable
from dataclasses import dataclass

from .. import energy
from ..energy import CannotAssess, Constants, Curve, Wind
from ..rounding import readable
from .density import Sensitivity

# Steps of the numerical derivatives: a share of the slope, and m/s of the offset.
STEP = 1e-4
# No density moves an anemometer's line this far: a share of its slope, and m/s of its offset.
LARGEST_SLOPE_CHANGE = 0.5
LARGEST_OFFSET_CHANGE_MPS = 5

Error = Callable[[Curve, Wind, Constants, Constants], float]


@dataclass(frozen=True)
class Effect:
    """A change of annual energy. `margin_mwh` is half its 95 % interval, if the sensitivity has one.

    Source: this project's choice.
    """

    mwh: float
    margin_mwh: float | None = None


@dataclass(frozen=True)
class Effects:
    """The annual energy at a site, and three effects of its air density, in MWh. They are not to be added.

    Source: this project's choice.
    """

    aep_mwh: float
    resource_assessment: Effect
    power_curve_test: Effect
    turbine_density: Effect


@dataclass(frozen=True)
class Case:
    """A turbine, and an anemometer whose logger keeps the calibrated constants in air of any density.

    The true constants are taken as linear in the density, which is in kg/m³.
    Source: Roibas-Millan et al. (2017), section 2, for the effect; the method is this project's choice.
    """

    curve: Curve
    calibrated: Constants
    calibration_density_kgm3: float
    sensitivity: Sensitivity

    def constants_at(self, density_kgm3: float) -> Constants:
        """The true constants in this air. Raises CannotAssess if the change is implausibly large."""
        true = self.sensitivity.applied(self.calibrated, density_kgm3 - self.calibration_density_kgm3)
        if (
            abs(true.slope / self.calibrated.slope - 1) > LARGEST_SLOPE_CHANGE
            or abs(true.offset - self.calibrated.offset) > LARGEST_OFFSET_CHANGE_MPS
        ):
            raise CannotAssess(
                f"With this sensitivity, the line at {density_kgm3:.3f} kg/m³ "
                f"would be A = {readable(true.slope, 4)} and "
                f"B = {readable(true.offset, 4)}. No anemometer changes so much; check the units."
            )
        return true

    def _effect(self, error: Error, wind: Wind, density_kgm3: float) -> Effect:
        true = self.constants_at(density_kgm3)

        def moved(slope: float, offset: float) -> float:
            return error(
                self.curve, wind, self.calibrated, Constants(true.slope + slope, true.offset + offset)
            )

        if self.sensitivity.coverage_factor is None:
            return Effect(moved(0, 0))
        step = STEP * true.slope
        gradient = (
            (moved(step, 0) - moved(-step, 0)) / (2 * step),
            (moved(0, STEP) - moved(0, -STEP)) / (2 * STEP),
        )
        spread = abs(density_kgm3 - self.calibration_density_kgm3) * self.sensitivity.spread(*gradient)
        return Effect(moved(0, 0), self.sensitivity.coverage_factor * spread)

    def effects(self, wind: Wind, density_kgm3: float) -> Effects:
        """The annual energy at a site with this wind and air, and its three changes. Raises CannotAssess."""
        return Effects(
            energy.productive_energy(self.curve, wind),
            self._effect(energy.resource_assessment_error, wind, density_kgm3),
            self._effect(energy.power_curve_test_error, wind, density_kgm3),
            Effect(energy.turbine_density_change(self.curve, wind, density_kgm3)),
        )
