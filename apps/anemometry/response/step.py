"""The distance constant from a rotor that is let go in a steady wind.

A torque of second order in wind and rate (Kristensen, Hansen and Hansen 2014, eq. 3) makes the share y of
the final rate obey τ·dy/dt = (1 − y)(1 − βy)/(1 − β). Near the end that is first order, with the time
constant τ. The bend β is 1/K² for their two-cup rotor, and 0 for one that is first order throughout.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..line import CannotFit
from ..rounding import readable
from .recording import Rates, by_passage, releases, robust_sd

# What is known of β beforehand. It settles a recording that is too coarse to show the bend.
USUAL_BEND = 0.05
BEND_SD = 0.1
FEWEST_IN_RISE = 3
FEWEST_READINGS = 8
# The standard error that the ripple and the assumed bend leave in simulated tests, however many releases.
METHOD_UNCERTAINTY = 0.006
MOST_FITTED = 120
# The curve runs on to this many time constants before the release, so that a fit can move its start.
EARLIEST = -0.3
GUST_SHARES = 1 / (1 + np.geomspace(1e-3, 100, 16))
POSSIBLE_M = (0.01, 100)
USUAL_M = (0.3, 10)
# Three-point Gauss-Legendre: a pulse interval gives the mean rate, not that at its middle.
NODES = np.array([-0.5, 0, 0.5]) * math.sqrt(0.6)
WEIGHTS = np.array([5, 8, 5]) / 18


@dataclass(frozen=True)
class Release:
    """The fit of one release. `times_s` count from it; `measured` and `fitted` are shares of the final rate.

    `residual_sd` is such a share too. The uncertainty is standard.
    Source: this project's choice.
    """

    start_s: float
    time_constant_s: float
    time_constant_uncertainty_s: float
    bend: float
    final_output: float
    residual_sd: float
    readings: int
    outliers: int
    times_s: list[float]
    measured: list[float]
    fitted: list[float]


@dataclass(frozen=True)
class StepFit:
    """The distance constant ℓ₀ = U·τ from all releases, in the air of the test. Its uncertainty is standard.

    `from_30_to_74_m` is the air that passes between 30 % and 74 % of the final rate.
    Source: Kristensen et al. (2014), eq. 66; the rule of 30 % to 74 % is common practice.
    """

    distance_constant_m: float
    distance_constant_uncertainty_m: float
    time_constant_s: float
    from_30_to_74_m: float
    releases: list[Release]
    warnings: list[str]


def at_density(distance_m: float, measured_at_kgm3: float, wanted_kgm3: float) -> float:
    """The distance constant, or its uncertainty, in m in air of another density.

    It is inversely proportional to the density: thinner air drives the rotor less.
    Source: Kristensen et al. (2014), eqs. 65 and 66.
    """
    return distance_m * measured_at_kgm3 / wanted_kgm3


def _remaining(time_constants: Floats) -> Floats:
    return np.asarray(np.exp(-np.maximum(time_constants, EARLIEST)))


def response(time_constants: Floats, bend: float) -> Floats:
    """The share of the final rate, this many time constants after a release from rest.

    The wind is steady, and there is no friction. `bend` is the β of this module's equation.
    Source: Kristensen et al. (2014), eq. 3, solved for a release from rest.
    """
    remaining = _remaining(time_constants)
    return np.asarray((1 - remaining) / (1 - bend * remaining))


def time_to(share: float, bend: float) -> float:
    """The time constants that a rotor takes from rest to this share, below 1, of its final rate.

    It is the inverse of `response`.
    Source: Kristensen et al. (2014), eq. 3, solved for a release from rest.
    """
    return math.log((1 - bend * share) / (1 - share))


def fit_step(
    rates: Rates,
    wind_speed_mps: float,
    wind_speed_uncertainty_mps: float = 0,
    pulses_per_cup: float | None = None,
) -> StepFit:
    """The distance constant in m, from one or more releases from rest in one steady wind.

    Give `pulses_per_cup`, the pulses per turn over the number of cups, if the rates are frequencies in Hz.
    The wind speed's uncertainty is standard. Raises CannotFit.
    Source: Kristensen et al. (2014), eqs. 3 and 66; the fit is this project's choice.
    """
    found, rest = releases(rates)
    fits = []
    faults = []
    for release in found:
        try:
            fits.append(_fit_release(release, rest, pulses_per_cup))
        except CannotFit as error:
            faults.append(f"The rise at {release.times_s[0]:.2f} s cannot be fitted: {error}")
    if not fits:
        raise CannotFit(faults[0])
    constants = np.array([fit.time_constant_s for fit in fits])
    mean = float(constants.mean())
    of_fits = math.hypot(*(fit.time_constant_uncertainty_s for fit in fits)) / len(fits)
    of_scatter = float(constants.std(ddof=1)) / math.sqrt(len(fits)) if len(fits) > 1 else 0
    distance = wind_speed_mps * mean
    if not POSSIBLE_M[0] <= distance <= POSSIBLE_M[1]:
        raise CannotFit(
            f"A time constant of {readable(mean, 3)} s gives a distance constant of "
            f"{readable(distance, 3)} m, which no cup anemometer has. "
            "Check the wind speed and the unit of the times."
        )
    of_wind = wind_speed_uncertainty_mps / wind_speed_mps
    relative = math.hypot(max(of_fits, of_scatter) / mean, of_wind, METHOD_UNCERTAINTY)
    timed = [fit.time_constant_s * (time_to(0.74, fit.bend) - time_to(0.3, fit.bend)) for fit in fits]
    warnings = [*faults[:5], *_doubts(fits, distance, relative)]
    return StepFit(
        distance, relative * distance, mean, wind_speed_mps * float(np.mean(timed)), fits, warnings
    )


def _doubts(fits: list[Release], distance_m: float, relative_uncertainty: float) -> list[str]:
    finals = [fit.final_output for fit in fits]
    shortest, longest = USUAL_M
    doubts = []
    if not shortest <= distance_m <= longest:
        doubts.append(
            f"Cup anemometers have distance constants of {shortest} to {longest} m. Check the wind speed, "
            "the unit of the times, and that the wind was steady before the release."
        )
    if relative_uncertainty > 0.02:
        doubts.append(
            "The result is uncertain by more than 2 %. Release the rotor ten times in one recording."
        )
    if any(fit.residual_sd > 0.03 for fit in fits):
        doubts.append(
            "The readings stray from the fitted curve by more than 3 % of the step. Look at the residuals."
        )
    if any(abs(fit.bend - USUAL_BEND) > 0.3 for fit in fits):
        doubts.append(
            "The rise has not the shape that a freely running rotor gives. A slow release, a changing wind "
            "or a filter in the output would do that."
        )
    if any(fit.fitted[-1] < 0.98 for fit in fits):
        doubts.append("The recording ends before the rotor is steady. Record for longer.")
    if max(finals) - min(finals) > 0.05 * abs(max(finals)):
        doubts.append(
            "The releases end at rates more than 5 % apart. A test holds releases at one wind speed."
        )
    return doubts


def _elapsed(parameters: Floats, rates: Rates) -> Floats:
    """Time constants since the release, at each reading's nodes."""
    times = rates.times_s[:, None] + rates.widths_s[:, None] * NODES
    return np.asarray((times - parameters[1]) / math.exp(parameters[2]))


def _curve(parameters: Floats, rates: Rates) -> Floats:
    final, _, _, bend = parameters
    return np.asarray(final * response(_elapsed(parameters, rates), bend) @ WEIGHTS)


def _slopes(parameters: Floats, rates: Rates) -> Floats:
    """The derivatives of `_curve`, in a row for each parameter."""
    final, _, log_constant, bend = parameters
    elapsed = _elapsed(parameters, rates)
    remaining = _remaining(elapsed)
    common = final * remaining / (1 - bend * remaining) ** 2
    rise = np.where(elapsed > EARLIEST, common * (1 - bend), 0.0)
    by_final = response(elapsed, bend)
    by_start = -rise / math.exp(log_constant)
    by_log_constant = -rise * elapsed
    by_bend = common * (1 - remaining)
    return np.asarray(np.array([by_final, by_start, by_log_constant, by_bend]) @ WEIGHTS)


def _solve(rates: Rates, guess: Floats, weights: Floats, loss: str = "linear") -> tuple[Floats, Floats]:
    """The parameters and their covariance. `weights` turns the misfits into independent ones of unit size."""
    from scipy.optimize import least_squares

    def residuals(parameters: Floats) -> Floats:
        misfit = weights @ (_curve(parameters, rates) - rates.values)
        return np.append(misfit, (parameters[3] - USUAL_BEND) / BEND_SD)

    def jacobian(parameters: Floats) -> Floats:
        return np.vstack([weights @ _slopes(parameters, rates).T, [0, 0, 0, 1 / BEND_SD]])

    # The parameters are the final rate, the start, the logarithm of the time constant, and the bend.
    lowest = [0.5, -20, -5, -2]
    highest = [3, 5, 5, 0.7]
    bounds = (lowest, highest)
    solution = least_squares(residuals, guess, jacobian, bounds=bounds, loss=loss, max_nfev=60, ftol=1e-6)
    return solution.x, np.linalg.pinv(solution.jac.T @ solution.jac)


def _weights(rates: Rates, parameters: Floats) -> Floats:
    """For noise of two kinds, in the mix that fits the residuals best (restricted maximum likelihood).

    The sensor's is new in each reading. The tunnel's gusts stay in the rotor for a time constant, and would
    pass for a change in the curve if they were counted as independent.
    """
    apart = np.abs(rates.times_s[:, None] - rates.times_s) / math.exp(parameters[2])
    fitted = _curve(parameters, rates)
    push = 2 - fitted / parameters[0]  # A gust drives a rotor at rest twice as hard as a running one.
    sizes, axes = np.linalg.eigh(np.outer(push, push) * np.exp(-apart))
    misfit = (rates.values - fitted) @ axes
    slopes = _slopes(parameters, rates)[:3] @ axes
    options = []
    for share in GUST_SHARES:
        scales = np.sqrt(share * np.maximum(sizes, 0) + 1 - share)
        basis, triangle = np.linalg.qr((slopes / scales).T)
        left = misfit / scales - basis @ (basis.T @ (misfit / scales))
        free = len(left) - len(slopes)
        noise = max(math.sqrt(left @ left / free), 1e-6)
        cost = free * math.log(noise) + np.log(scales).sum() + np.log(np.abs(np.diag(triangle)) + 1e-12).sum()
        options.append((cost, noise * scales))
    return np.asarray((axes / min(options, key=lambda option: option[0])[1]).T)


def _fit_release(release: Rates, rest: float, pulses_per_cup: float | None) -> Release:
    if pulses_per_cup and len(release.values) >= FEWEST_READINGS:
        release = by_passage(release, pulses_per_cup, rest)
    release = release.thinned(MOST_FITTED)
    top = float(np.median(release.values[-max(len(release.values) // 4, 1) :]))
    rising = int(np.argmax(release.values >= 0.95 * top))
    if rising < FEWEST_IN_RISE or len(release.values) < FEWEST_READINGS or top <= 0:
        raise CannotFit(
            f"it needs {FEWEST_IN_RISE} readings on the way up and {FEWEST_READINGS} in all. "
            "Record faster and for longer, or test in a slower wind."
        )
    # In units of about one time constant and one step, so that one guess suits every recording.
    origin = release.times_s[0]
    unit = (release.times_s[rising] - release.times_s[0]) / 2.5
    rates = Rates((release.times_s - origin) / unit, release.values / top, release.widths_s / unit)
    parameters, _ = _solve(
        rates, np.array([1, -0.3, 0, USUAL_BEND]), np.eye(len(rates.values)) / 0.01, "soft_l1"
    )
    misfit = rates.values - _curve(parameters, rates)
    kept = rates[np.abs(misfit) <= max(5 * robust_sd(misfit), 0.05)]
    if len(kept.values) < max(0.8 * len(rates.values), FEWEST_READINGS):
        raise CannotFit("it does not follow the curve of a released rotor. Check the signal.")
    for _ in range(2):
        parameters, covariance = _solve(kept, parameters, _weights(kept, parameters))
    final, start, log_constant, bend = parameters.tolist()
    if _curve(parameters, kept)[-1] < 0.9 * final:
        raise CannotFit("the recording ends before the rotor nears a steady rate. Record for longer.")
    constant = float(unit * math.exp(log_constant))
    return Release(
        start_s=float(origin + unit * start),
        time_constant_s=constant,
        time_constant_uncertainty_s=constant * math.sqrt(covariance[2, 2]),
        bend=bend,
        final_output=rest + top * final,
        residual_sd=float(np.std(kept.values - _curve(parameters, kept), ddof=4)) / final,
        readings=len(kept.values),
        outliers=len(rates.values) - len(kept.values),
        times_s=(unit * (kept.times_s - start)).round(6).tolist(),
        measured=(kept.values / final).round(5).tolist(),
        fitted=(_curve(parameters, kept) / final).round(5).tolist(),
    )
