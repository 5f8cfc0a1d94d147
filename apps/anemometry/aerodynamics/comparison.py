"""Every model for one cup, beside what was measured on a rotor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..energy import REFERENCE_DENSITY_KGM3
from . import third_harmonic
from .cup import Cup
from .factor import Model, NoSolution, Solver, two_cup
from .torque import Correction

# The rotors of Pindado et al. (2012), and the commercial ones that they survey, lie inside this range.
USUAL_FACTORS = (2, 5)
# Roibas-Millan et al. (2017) find the improved model less accurate above this R_c/R_rc.
LARGEST_RADIUS_RATIO = 0.45
# Above this, the rate is no longer nearly steady over a turn, as every model assumes.
LARGEST_RIPPLE = 0.1
# Deviations this close are equal when shown to a tenth of a percent.
TIED_WITHIN = 0.0005


@dataclass(frozen=True)
class KnownRotor:
    """Whatever is known of the rotor. `third_harmonic` is the measured ω₃/ω₀, as a fraction.

    Source: Roibas-Millan et al. (2017), eqs. 5, 11 and 16, for the quantities.
    """

    anemometer_factor: float | None = None
    cup_diameter_mm: float | None = None
    cup_center_radius_mm: float | None = None
    inertia_kgm2: float | None = None
    air_density_kgm3: float = REFERENCE_DENSITY_KGM3
    third_harmonic: float | None = None

    @property
    def radius_ratio(self) -> float | None:
        if self.cup_diameter_mm and self.cup_center_radius_mm:
            return self.cup_diameter_mm / 2 / self.cup_center_radius_mm
        return None

    @property
    def lightness(self) -> float | None:
        if self.cup_diameter_mm and self.cup_center_radius_mm and self.inertia_kgm2:
            return third_harmonic.lightness(
                self.cup_diameter_mm, self.cup_center_radius_mm, self.inertia_kgm2, self.air_density_kgm3
            )
        return None


@dataclass(frozen=True)
class Outcome:
    """One model's K for a cup, or the `problem` that prevents it. No figure has a unit.

    `deviation` is K over the measured K, less 1. `c1_over_c0` is the one that gives the measured K.
    Source: this project's choice.
    """

    model: Model
    anemometer_factor: float | None = None
    deviation: float | None = None
    c1_over_c0: float | None = None
    problem: str = ""


@dataclass(frozen=True)
class Ripple:
    """The third harmonic ω₃/ω₀ as fractions: by two predictions, and as measured.

    Source: Roibas-Millan et al. (2017), eqs. 5 and 20.
    """

    by_series: float | None
    by_torque: float | None
    measured: float | None
    problem: str


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`: each model's outcome, the third harmonic and the warnings.

    Source: this project's choice.
    """

    cup: Cup
    rotor: KnownRotor
    solvers: list[Solver]
    models: list[Outcome]
    third_harmonic: Ripple
    warnings: list[str]

    def of(self, model: Model) -> Outcome:
        return next(each for each in self.models if each.model == model)

    @property
    def closest(self) -> list[Outcome]:
        """The model whose K lies nearest the measured one, with any that tie. Empty without a measured K."""
        misses = [(abs(each.deviation), each) for each in self.models if each.deviation is not None]
        least = min((miss for miss, _ in misses), default=0)
        return [each for miss, each in misses if miss <= least + TIED_WITHIN]


def attempt(solve: Callable[[], float]) -> tuple[float | None, str]:
    """The value of `solve` and no text or, if it raises NoSolution, None and the reason.

    Source: this project's choice.
    """
    try:
        return solve(), ""
    except NoSolution as error:
        return None, str(error)


def range_warnings(factor: float | None, radius_ratio: float | None, name: str = "K") -> list[str]:
    """Warnings for a K, called `name`, or a radius ratio R_c/R_rc outside the models' range. None is skipped.

    Source: Roibas-Millan et al. (2017), section 3, for the radius ratio; this project's choice for the range
    of K.
    """
    warnings = []
    low, high = USUAL_FACTORS
    if factor is not None and not low <= factor <= high:
        warnings.append(
            f"{name} is {factor:.2f}, outside {low} to {high}. The models were not tried on such rotors."
        )
    if radius_ratio is not None and radius_ratio > LARGEST_RADIUS_RATIO:
        warnings.append(
            f"The radius ratio is {radius_ratio:.3f}. Above {LARGEST_RADIUS_RATIO} the cups are so close to "
            "the axis that even the improved model loses accuracy."
        )
    return warnings


def _outcome(solver: Solver, forwards: Callable[[], float], measured: float | None) -> Outcome:
    factor, problem = attempt(forwards)
    if measured is None:
        return Outcome(solver.model, factor, problem=problem)
    ratio, backwards = attempt(partial(solver.force_ratio, measured))
    deviation = None if factor is None else factor / measured - 1
    return Outcome(solver.model, factor, deviation, ratio, f"{problem} {backwards}".strip())


def _ripple(cup: Cup, rotor: KnownRotor) -> Ripple:
    if (lightness := rotor.lightness) is None:
        problem = "A prediction needs the cup diameter, the centre radius and the moment of inertia."
        return Ripple(None, None, rotor.third_harmonic, problem)
    series, first = attempt(partial(third_harmonic.by_series, cup, lightness))
    torque, second = attempt(partial(third_harmonic.by_torque, cup.force, lightness))
    return Ripple(series, torque, rotor.third_harmonic, second or first)


def compare(
    cup: Cup, rotor: KnownRotor, correction: Correction, drag_ratio: float | None = None
) -> Comparison:
    """K and the third harmonic by every model, beside what was measured.

    All models assume a steady wind, no friction and a nearly steady rate. The two-cup model takes
    `drag_ratio` if there is one, and otherwise c_N at 0° and 180°.
    Source: Pindado et al. (2012), sections 1.1 and 1.2; Roibas-Millan et al. (2017), section 3.
    """
    solvers = []
    outcomes = []
    measured = rotor.anemometer_factor
    for model in Model:
        if model == Model.IDR_IMPROVED and correction.eccentricity and rotor.radius_ratio is None:
            outcomes.append(Outcome(model, problem="It needs the cup diameter and the centre radius."))
            continue
        solver = Solver(model, rotor.radius_ratio or 0.0, correction)
        forwards = partial(solver.factor, cup)
        if model == Model.TWO_CUP and drag_ratio is not None:
            forwards = partial(two_cup, drag_ratio)
        solvers.append(solver)
        outcomes.append(_outcome(solver, forwards, measured))
    by_kondo = next(each.anemometer_factor for each in outcomes if each.model == Model.KONDO)
    ripple = _ripple(cup, rotor)
    warnings = range_warnings(measured, None, "The measured K")
    warnings += range_warnings(by_kondo, rotor.radius_ratio, "Kondo's K")
    if max(ripple.by_series or 0, ripple.by_torque or 0) > LARGEST_RIPPLE:
        warnings.append(
            f"The predicted third harmonic is over {100 * LARGEST_RIPPLE:g} %, but the models assume a "
            "nearly steady rate. Check the moment of inertia and its unit."
        )
    return Comparison(cup, rotor, solvers, outcomes, ripple, warnings)
