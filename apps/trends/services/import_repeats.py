"""Whether two results are one, written with more or fewer digits."""

from dataclasses import dataclass
from decimal import Decimal

from apps.calibrations.models import Calibration

# Stored numbers and spreadsheets lose trailing zeros. Nobody states fewer digits than these.
FEWEST_SLOPE_DIGITS = 3
FEWEST_DECIMALS = 2


@dataclass(frozen=True)
class Result:
    """A calibration, with the decimals that its slope and offset are known to."""

    calibration: Calibration
    slope_decimals: int
    offset_decimals: int

    @classmethod
    def of(cls, calibration: Calibration, written: dict[str, int] | None = None) -> "Result":
        """`written` holds the decimals that a file shows, by field."""
        written = written or {}
        least_for_slope = FEWEST_SLOPE_DIGITS - 1 - Decimal(repr(calibration.slope)).adjusted()
        return cls(
            calibration,
            max(_decimals(calibration.slope), written.get("slope", 0), least_for_slope, FEWEST_DECIMALS),
            max(_decimals(calibration.offset), written.get("offset", 0), FEWEST_DECIMALS),
        )

    def repeats(self, other: "Result") -> bool:
        """Whether the one with fewer digits could be the other, rounded."""
        one = self.calibration
        two = other.calibration
        return (
            len({one.external_stage, two.external_stage} - {""}) < 2
            and _agree(one.slope, two.slope, min(self.slope_decimals, other.slope_decimals))
            and _agree(one.offset, two.offset, min(self.offset_decimals, other.offset_decimals))
        )

    def adds_digits_to(self, other: "Result") -> bool:
        """Whether it differs from `other` in digits that `other` lacks."""
        one = self.calibration
        two = other.calibration
        return not (
            _agree(one.slope, two.slope, self.slope_decimals)
            and _agree(one.offset, two.offset, self.offset_decimals)
        )


def _decimals(value: float) -> int:
    return -int(Decimal(repr(value)).as_tuple().exponent)


def _agree(one: float, other: float, decimals: int) -> bool:
    return abs(one - other) <= 0.500001 * 10.0**-decimals
