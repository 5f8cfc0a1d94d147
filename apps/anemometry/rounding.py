"""Rounding for display: an uncertainty to two significant digits, and its value to match."""

import math
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

MOST_DECIMALS = 12
# A number with more zeros than this is easier to read as a power of ten.
MOST_ZEROS = 18
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def decimals_for(uncertainty: float) -> int:
    """The decimal places that show two significant digits of an uncertainty; never negative.

    Source: common practice.
    """
    if uncertainty <= 0:
        return MOST_DECIMALS
    # Rounded first, since 0.0996 becomes 0.10 and needs one place fewer.
    exponent = int(f"{uncertainty:.1e}".partition("e")[2])
    return min(max(1 - exponent, 0), MOST_DECIMALS)


def fixed(value: float, decimals: int) -> str:
    """The value as it was typed, rounded half away from zero, without a sign on zero.

    Source: common practice.
    """
    rounded = Decimal(repr(float(value))).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
    return f"{abs(rounded) if rounded == 0 else rounded:f}"


def significant(value: float, digits: int = 3) -> str:
    """The value to `digits` significant digits, without an exponent and with no more than six decimals.

    Source: this project's choice.
    """
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return fixed(value, min(max(digits - 1 - exponent, 0), 6)) if value else "0"


def readable(value: float, digits: int = 6) -> str:
    """A number for a message, to `digits` significant digits and never in the form 1.79e+03.

    The whole part keeps all its digits. An extreme value is written as 1.79 × 10³⁰.
    Source: this project's choice.
    """
    text = f"{value:.{digits}g}"
    if "e" not in text:
        return text
    mantissa, _, power = text.partition("e")
    exponent = int(power)
    if abs(exponent) > MOST_ZEROS:
        return f"{mantissa} × 10{str(exponent).translate(SUPERSCRIPTS)}"
    if exponent > 0:
        return fixed(value, 0)
    return f"{Decimal(text):f}"


def with_uncertainty(value: float, uncertainty: float) -> tuple[str, str]:
    """The value and its uncertainty, in one unit, both rounded at the uncertainty's second digit.

    Source: common practice.
    """
    decimals = decimals_for(uncertainty)
    return fixed(value, decimals), fixed(uncertainty, decimals)


def constant(value: float, uncertainty: float) -> str:
    """A constant of the calibration line, with two guard digits.

    A and B are anticorrelated, so rounding each to its own uncertainty would move the line. `uncertainty` is
    in the constant's own unit.
    Source: this project's choice.
    """
    text = fixed(value, min(decimals_for(uncertainty) + 2, MOST_DECIMALS))
    return trimmed(text) if two_digits(uncertainty) == "0" else text


def two_digits(uncertainty: float) -> str:
    """An uncertainty, in any unit, as text with two significant digits.

    Source: common practice.
    """
    # A perfect fit leaves zero or a tiny rounding error, which has no significant digits.
    text = fixed(uncertainty, decimals_for(uncertainty))
    return text if float(text) else "0"


def up_to_two_digits(uncertainty: float) -> float:
    """An uncertainty, in any unit, rounded up to two significant digits.

    Source: common practice.
    """
    scale = 10 ** decimals_for(uncertainty)
    return math.ceil(round(uncertainty * scale, 6)) / scale


def trimmed(number: str) -> str:
    """A number's text without the zeros that end its decimals. The decimal mark must be a point.

    Source: this project's choice.
    """
    return number.rstrip("0").removesuffix(".") if "." in number else number


def output_decimals(speed_uncertainties: Iterable[float | None], slope: float) -> int:
    """For outputs without an uncertainty: the places that the reference's standard uncertainty sets.

    `speed_uncertainties` are expanded (k = 2), in m/s; the smallest counts, or 0.05 m/s if none is known.
    `slope` is in m/s per unit of output.
    Source: this project's choice.
    """
    finest = min(filter(None, speed_uncertainties), default=0.05)
    return decimals_for(finest / 2 / (abs(slope) or 1))
