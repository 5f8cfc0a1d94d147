"""What a certificate may state of a stored result, also of one that was evaluated by earlier rules.

A stored result never changes. Earlier rules took samples as independent, left the output out of the
uncertainty check, and passed a flow as stable on its standard deviation.
"""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from apps.anemometry.budget import Floor
from apps.anemometry.checks import SLACK, Check, name_points
from apps.anemometry.readings import COVERAGE_FACTOR
from apps.anemometry.rounding import readable, two_digits

from ..models import Calibration, CalibrationStatus

ESTIMATED = "estimated from the standard deviation and count"
UNPROVEN_STABILITY = (
    "The flow's stability was not checked: it was only estimated from a standard deviation, "
    "which cannot show a trend."
)
# A smaller factor is lost in the two digits of an uncertainty.
NOTABLE_WIDENING = 1.01


def has_earlier_rules(calibration: Calibration) -> bool:
    return calibration.run_id is not None and any("widening" not in point for point in calibration.points)


def checks(calibration: Calibration) -> list[dict[str, Any]]:
    """Its checks. A pass that the earlier rules gave wrongly is a failure here, or is not checked."""
    by_code = {check["code"]: check for check in calibration.checks}
    if has_earlier_rules(calibration):
        by_code |= {check.code: asdict(check) for check in _judged_again(calibration, by_code)}
    return list(by_code.values())


def _judged_again(calibration: Calibration, stored: dict[str, dict[str, Any]]) -> Iterator[Check]:
    passed = {code: check["message"] for code, check in stored.items() if check["passed"]}
    if ESTIMATED in passed.get("stability", ""):
        yield Check("stability", None, UNPROVEN_STABILITY)
    if calibration.uncertainty_problem or calibration.setup is None:
        return
    content = calibration.setup.content
    if "uncertainty" in passed:
        yield from _with_the_output(calibration, content["limits"]["max_uncertainty_at_10_mps"])
    yield from _below_the_floor(calibration, Floor(**content["floor"]))


def _with_the_output(calibration: Calibration, limit_mps: float) -> Iterator[Check]:
    points = sorted(calibration.points, key=lambda point: point["reference_speed_mps"])
    speeds = [point["reference_speed_mps"] for point in points]
    expanded = np.interp(10, speeds, [point["residual_uncertainty_mps"] for point in points])
    standard = float(expanded) / COVERAGE_FACTOR
    if standard > limit_mps + SLACK:
        message = (
            f"With the output's share, the standard uncertainty at 10 m/s is {standard:.4f} m/s; "
            f"the limit is {readable(limit_mps)} m/s."
        )
        yield Check("uncertainty", False, message)


def _below_the_floor(calibration: Calibration, floor: Floor) -> Iterator[Check]:
    below = []
    for point in calibration.points:
        printed = float(two_digits(point["reference_uncertainty_mps"]))
        if not floor.allows(printed, point["reference_speed_mps"]):
            below.append(point["position"])
    if below:
        message = f"The uncertainty stated at {name_points(below)} is below the tunnel's accredited floor."
        yield Check("floor", False, message)


def remarks(calibration: Calibration) -> Iterator[str]:
    """What a reader of the uncertainties must know of how they were found."""
    widened = [
        point["position"]
        for point in calibration.points
        if max(point.get("widening", 1), point.get("output_widening", 1)) >= NOTABLE_WIDENING
    ]
    if widened:
        where = "every point" if len(widened) == len(calibration.points) else name_points(widened)
        yield (
            f"At {where} there are few independent samples. The standard uncertainties there "
            "are widened by Student's t, so that k = 2 still covers about 95 %."
        )


def earlier_rules(calibration: Calibration) -> Iterator[str]:
    """A caution for the signatory, where today's rules could give another result."""
    if calibration.status != CalibrationStatus.PENDING or not has_earlier_rules(calibration):
        return
    if any(point["type_a_mps"] or point["output_uncertainty"] for point in calibration.points):
        yield (
            "An earlier release made this result. It took samples as independent, and left the output's "
            "uncertainty out of the line's. Evaluate the run again to use today's rules."
        )
