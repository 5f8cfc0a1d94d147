"""All that a set of calibrated rotors says about geometry, and what it predicts for a new rotor."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from ..line import CannotFit, anemometer_factor
from ..rounding import readable
from .improved_fit import ImprovedFit, fit_improved
from .laws import Form, Laws, Miss, fit_laws
from .rotors import POSSIBLE_FACTORS, SAME_SIZE, CupSize, Dimensions, MeasuredRotor, by_cup_size

MOST_ROTORS = 200
JUDGED_AT_MPS = 10
# Twice the error that the laws leave on the rotors of Pindado et al. (2012).
POOR_SLOPE_FRACTION = 0.025


class CannotPredict(ValueError):
    """The measured rotors say too little about this one. The message says why."""


@dataclass(frozen=True)
class Error:
    """Law less measurement. `speed_mps` is what a logger with the law's constants is off by at 10 m/s.

    Source: this project's choice.
    """

    slope_fraction: float
    offset_mps: float
    speed_mps: float

    @classmethod
    def of(cls, rotor: MeasuredRotor, miss: Miss) -> "Error":
        speed = miss.slope_fraction * (JUDGED_AT_MPS - rotor.offset) + miss.offset_mps
        return cls(miss.slope_fraction, miss.offset_mps, speed)


@dataclass(frozen=True)
class Summary:
    """The root mean square and the largest size of the errors of so many rotors.

    Source: this project's choice.
    """

    rotors: int
    rms: Error
    largest: Error

    @classmethod
    def of(cls, errors: Iterable[Error | None]) -> "Summary | None":
        known = [(each.slope_fraction, each.offset_mps, each.speed_mps) for each in errors if each]
        if not known:
            return None
        columns = list(zip(*known, strict=True))
        rms = Error(*(math.sqrt(fmean(value**2 for value in column)) for column in columns))
        largest = Error(*(max(map(abs, column)) for column in columns))
        return cls(len(known), rms, largest)


@dataclass(frozen=True)
class FittedRotor:
    """A rotor with the laws' error for it: when it is in the fit, and when it is left out.

    Source: this project's choice.
    """

    rotor: MeasuredRotor
    residual: Error | None = None
    leave_one_out: Error | None = None


@dataclass(frozen=True)
class Prediction(Dimensions):
    """The line that the laws give a new rotor: A_r in metres per turn, the offset B in m/s, and K.

    Source: Pindado et al. (2012), eqs. 20 and 22.
    """

    slope_per_revolution: float
    offset: float
    anemometer_factor: float
    warnings: list[str]


@dataclass(frozen=True)
class Study:
    """The geometry laws of a set of rotors, with their errors. Without `laws`, `problem` says why.

    Source: Pindado et al. (2012), eqs. 19 to 23.
    """

    cup_sizes: list[CupSize]
    rotors: list[FittedRotor]
    laws: Laws | None
    problem: str = ""

    @cached_property
    def residuals(self) -> Summary | None:
        return Summary.of(each.residual for each in self.rotors)

    @cached_property
    def leave_one_out(self) -> Summary | None:
        return Summary.of(each.leave_one_out for each in self.rotors)

    @cached_property
    def improved_model(self) -> ImprovedFit | None:
        return fit_improved([each.rotor for each in self.rotors])

    @property
    def long_arm_factor(self) -> float | None:
        """The K that rotors approach as their arms grow: s/2π, from the law for A_r."""
        return anemometer_factor(self.laws.s, 1) if self.laws else None

    def mean_offset_share(self, speed_mps: float) -> float:
        return fmean(each.rotor.offset_share(speed_mps) for each in self.rotors)

    def span(self, dimension: str) -> tuple[float, float]:
        values = [getattr(each.rotor, dimension) for each in self.rotors]
        return min(values), max(values)

    @property
    def warnings(self) -> list[str]:
        warnings = []
        errors = self.leave_one_out
        if self.laws and self.laws.form == Form.FIXED_EXPONENTS:
            warnings.append(
                "There are too few rotors or cup sizes to fit the laws' exponents, so they are held at 1."
            )
        if errors and errors.rms.slope_fraction > POOR_SLOPE_FRACTION:
            worst = max(
                self.rotors, key=lambda each: abs(each.residual.slope_fraction if each.residual else 0)
            )
            warnings.append(
                "The laws predict these rotors poorly: A_r is typically "
                f"{100 * errors.rms.slope_fraction:.1f} % off. Check that all have one cup shape, "
                f"and check rotor {worst.rotor}, which fits worst."
            )
        if self.laws and (unknown := sum(each.leave_one_out is None for each in self.rotors)):
            warnings.append(
                f"The others cannot predict {unknown} of the rotors, so the stated error is optimistic."
            )
        return warnings

    def _outside(self, new: Dimensions) -> Iterator[str]:
        for dimension, name, unit in (
            ("cup_diameter_mm", "cup diameter", " mm"),
            ("cup_center_radius_mm", "centre radius", " mm"),
            ("radius_ratio", "radius ratio", ""),
        ):
            low, high = self.span(dimension)
            value = getattr(new, dimension)
            if not low / (1 + SAME_SIZE) <= value <= high * (1 + SAME_SIZE):
                yield (
                    f"A {name} of {readable(value, 4)}{unit} is outside the {readable(low, 4)} to "
                    f"{readable(high, 4)}{unit} that were measured. "
                    "The prediction may be much worse than its leave-one-out error."
                )

    def predict(self, new: Dimensions) -> Prediction:
        """The line of a rotor with these dimensions and the same cup shape. Raises CannotPredict."""
        if fault := self.problem or new.fault():
            raise CannotPredict(fault)
        assert self.laws is not None
        only = self.cup_sizes[0].cup_diameter_mm
        if self.laws.form == Form.ONE_CUP_SIZE and abs(new.cup_diameter_mm / only - 1) > SAME_SIZE:
            raise CannotPredict(
                f"Every measured rotor has cups of {readable(only, 4)} mm, which says nothing about cups of "
                f"{readable(new.cup_diameter_mm)} mm. Add rotors with another cup size."
            )
        slope = self.laws.slope_per_revolution(new)
        offset = self.laws.offset(new)
        factor = anemometer_factor(slope, new.cup_center_radius_mm)
        if not POSSIBLE_FACTORS[0] < factor <= POSSIBLE_FACTORS[1] or abs(offset) >= JUDGED_AT_MPS:
            raise CannotPredict(
                f"For a rotor of {new} mm the laws give an impossible line (K = {readable(factor, 3)}, "
                f"B = {readable(offset, 3)} m/s). Stay closer to the rotors that were measured."
            )
        warnings = list(self._outside(new))
        return Prediction(new.cup_diameter_mm, new.cup_center_radius_mm, slope, offset, factor, warnings)


def study(calibrated: Iterable[MeasuredRotor]) -> Study:
    """Fit the geometry laws to calibrated rotors, and find how well they predict each one.

    It takes one rotor or more, all of one cup shape and none with a `fault`. Dimensions are in mm. Raises
    CannotFit for more than MOST_ROTORS different rotors.
    Source: Pindado et al. (2012), eqs. 19 to 22; the leave-one-out errors are this project's choice.
    """
    sizes = by_cup_size(calibrated)
    rotors = [rotor for size in sizes for rotor in size.rotors]
    if len(rotors) > MOST_ROTORS:
        raise CannotFit(f"There are {len(rotors)} different rotors; the limit is {MOST_ROTORS}.")
    try:
        laws, left_out = fit_laws(sizes)
    except CannotFit as error:
        return Study(sizes, [FittedRotor(rotor) for rotor in rotors], None, str(error))
    fitted = []
    for rotor, miss in zip(rotors, left_out, strict=True):
        share = laws.slope_per_revolution(rotor) / rotor.slope_per_revolution - 1
        residual = Error.of(rotor, Miss(share, laws.offset(rotor) - rotor.offset))
        fitted.append(FittedRotor(rotor, residual, Error.of(rotor, miss) if miss else None))
    return Study(sizes, fitted, laws)
