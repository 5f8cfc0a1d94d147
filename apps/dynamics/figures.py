"""Figures and texts that several pages share."""

from apps.anemometry.rounding import decimals_for, fixed, significant
from apps.web.values import percent_text


def too_high(fraction: float) -> str:
    return f"{percent_text(abs(fraction))} too {'low' if fraction < 0 else 'high'}"


def measured(value: float, uncertainty: float | None) -> tuple[str, str]:
    """A value and its uncertainty as text. A perfect fit gets five decimals, not a dozen."""
    if uncertainty is None:
        return significant(value, 4), ""
    decimals = min(decimals_for(uncertainty), 5)
    return fixed(value, decimals), fixed(uncertainty, decimals)


def plus_minus(value: float, uncertainty: float | None) -> str:
    return " ± ".join(filter(None, measured(value, uncertainty)))


def tunnel_meaning(bias: float) -> str:
    return (
        f"In this turbulence the rotor's rate is {too_high(bias)}, which is "
        f"{significant(abs(10 * bias), 2)} m/s at 10 m/s. A slope calibrated in it comes out "
        f"{'higher' if bias < 0 else 'lower'} than in smooth flow, by about the same share."
    )
