"""What a change of yaw means for a verdict. It adds to the reason, and clears nothing.

No rotor has three equal cups. Its own first harmonic keeps its place in the wind while the disc turns with
the body, so a sound rotor that is mounted at another yaw shows a change of up to twice that harmonic.
"""

import math
from dataclasses import replace

from .results import Limits, Verdict

# A body that is set by its mark comes this near to the same yaw.
SAME_YAW_DEG = 5
# The largest first harmonic of a sound rotor itself, over the suspect limit for a change.
LARGEST_IMBALANCE = 1.5

SETTLE = (
    "To settle it, mount the body at the baseline's yaw and record again. "
    "If the change is still there, the rotor has changed."
)


def largest_change(yaw_deg: float | None, limits: Limits) -> float:
    """The largest change that this yaw, give or take 120°, makes in a sound rotor. None is any yaw.

    The result and the limits are fractions of the mean speed.
    Source: this project's choice.
    """
    widest_deg = 180 if yaw_deg is None else 120 + abs(yaw_deg)
    return 2 * math.sin(math.radians(widest_deg) / 2) * LARGEST_IMBALANCE * limits.change_suspect


def with_yaw(verdict: Verdict, yaw_deg: float | None, limits: Limits) -> Verdict:
    """A verdict against a baseline, with the change of yaw in degrees and what follows from it.

    `yaw_deg` is from −60 to 60, or None if the signals do not show it.
    Source: this project's choice.
    """
    verdict = replace(verdict, yaw_change_deg=yaw_deg)
    is_same = yaw_deg is not None and abs(yaw_deg) <= SAME_YAW_DEG
    if verdict.verdict == "healthy":
        if yaw_deg is None or is_same:
            return verdict
        return _adding(verdict, f"{_turned(yaw_deg)} Mount it at the marked yaw next time.")
    if (verdict.measure or 0) > largest_change(yaw_deg, limits):
        if yaw_deg is None or is_same:
            return verdict
        return _adding(verdict, f"{_turned(yaw_deg)} The change is too large to come from that.")
    if is_same:
        return _adding(
            verdict,
            "The yaw is the same as at the baseline and does not explain this, unless the body was turned by "
            "a third of a turn. Check its mark.",
        )
    if yaw_deg is None:
        cause = "The signals do not show the yaw of the body. Another yaw could"
    else:
        cause = f"{_turned(yaw_deg)} That could"
    sentences = f"{cause} explain the change, since even sound cups differ a little. {SETTLE}"
    return replace(_adding(verdict, sentences), conclusive=False)


def _turned(yaw_deg: float) -> str:
    way = "with" if yaw_deg > 0 else "against"
    return (
        f"The body is mounted at another yaw than at the baseline: it is turned by about {abs(yaw_deg):.0f}° "
        f"{way} the rotor's direction, or by 120° more or less."
    )


def _adding(verdict: Verdict, sentences: str) -> Verdict:
    return replace(verdict, reason=f"{verdict.reason} {sentences}")
