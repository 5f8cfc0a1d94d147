"""The angular response g(θ) = cos θ + μ₁·sin θ + μ₂·(1 − cos θ) (Kristensen, Hansen and Hansen 2014, eq. 83).

θ is positive when the wind comes from below the rotor's plane.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..line import CannotFit
from ..rounding import readable

FEWEST_ANGLES = 5
LEAST_TILT_DEG = 5
LARGEST_MU1 = 2
LARGEST_MU2 = 5


@dataclass(frozen=True)
class TiltPoint:
    """The measured, fitted and ideal cosine responses at one angle, relative to the upright reading.

    Source: Kristensen et al. (2014), eq. 83.
    """

    angle_deg: float
    response: float
    fitted: float
    cosine: float
    used: bool


@dataclass(frozen=True)
class TiltFit:
    """The fitted μ₁ and μ₂, which have no unit, and their standard uncertainties.

    Responses are relative to `upright`, the fitted reading at θ = 0.
    Source: Kristensen et al. (2014), eq. 83.
    """

    mu1: float
    mu1_uncertainty: float
    mu2: float
    mu2_uncertainty: float
    upright: float
    residual_sd: float
    points: list[TiltPoint]
    warnings: list[str]


def _terms(angles_deg: Floats) -> Floats:
    angles = np.radians(angles_deg)
    return np.stack([np.cos(angles), np.sin(angles), 1 - np.cos(angles)], axis=-1)


def angular_response(angles_deg: Floats, mu1: float, mu2: float) -> Floats:
    """g(θ): the reading at each tilt in degrees, over the upright reading in the same wind.

    μ₁ = μ₂ = 0 is a cosine response. μ₁ = 0 with μ₂ = 1 is a flat one.
    Source: Kristensen et al. (2014), eq. 83.
    """
    return _terms(angles_deg) @ np.array([1, mu1, mu2])


def check_angles(angles_deg: Floats, range_deg: float) -> None:
    """Raise CannotFit unless five different angles lie within ±`range_deg`, and reach 5° each way.

    Source: this project's choice.
    """
    used = np.unique(angles_deg[np.abs(angles_deg) <= range_deg].round(1))
    if len(used) < FEWEST_ANGLES:
        raise CannotFit(
            f"The fit needs {FEWEST_ANGLES} different angles within ±{readable(range_deg)}°; "
            f"there are {len(used)}."
        )
    if min(-used[0], used[-1]) < LEAST_TILT_DEG:
        raise CannotFit(
            f"The angles run from {readable(used[0])}° to {readable(used[-1])}°. "
            f"Tilt at least {LEAST_TILT_DEG}° each way, or μ₁ and μ₂ cannot be told apart."
        )


def fit_tilt(angles_deg: Floats, readings: Floats, range_deg: float = 90) -> TiltFit:
    """Fit μ₁ and μ₂ by least squares to the readings within ±`range_deg`. Raises CannotFit.

    `readings`, in any unit, are proportional to the indicated speed in one steady wind. The upright reading
    is fitted too: dividing by the one measured would put its error into μ₂.
    Source: Kristensen et al. (2014), eq. 83; the fit is this project's choice.
    """
    check_angles(angles_deg, range_deg)
    used = np.abs(angles_deg) <= range_deg
    terms = _terms(angles_deg[used])
    inverse = np.linalg.pinv(terms)
    solution = inverse @ readings[used]
    upright = float(solution[0])
    mu1 = float(solution[1]) / upright if upright > 1e-6 else math.inf
    mu2 = float(solution[2]) / upright if upright > 1e-6 else math.inf
    if abs(mu1) > LARGEST_MU1 or abs(mu2) > LARGEST_MU2:
        raise CannotFit("These readings are not the angular response of a cup anemometer. Check the columns.")
    responses = readings / upright
    fitted = angular_response(angles_deg, mu1, mu2)
    scatter = math.sqrt(float(np.sum((responses - fitted)[used] ** 2)) / (len(terms) - 3))
    # How μ₁ and μ₂ change with the three fitted terms.
    derivatives = np.array([[-mu1, 1, 0], [-mu2, 0, 1]])
    u1, u2 = (scatter * np.linalg.norm(derivatives @ inverse, axis=1)).tolist()
    columns = (angles_deg, responses, fitted, np.cos(np.radians(angles_deg)), used)
    points = [TiltPoint(*row) for row in sorted(zip(*(each.tolist() for each in columns), strict=True))]
    warnings = []
    if scatter > 0.005:
        warnings.append(
            f"The readings stray from the curve by {100 * scatter:.1f} %, so two constants describe this "
            "response only roughly. A narrower range of angles may suit them better."
        )
    if u2 > 0.1:
        warnings.append("μ₂ is uncertain by more than 0.1. Tilt further, or measure at more angles.")
    return TiltFit(mu1, u1, mu2, u2, upright, scatter, points, warnings)
