"""Values that know how to show themselves, on a page and in an export."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.utils import timezone

from apps.anemometry.rounding import fixed, significant
from apps.core.statuses import Status


@dataclass(frozen=True)
class State:
    text: str
    tone: str = "plain"  # Or good, busy, warn, bad.

    @classmethod
    def of(cls, status: Status) -> "State":
        return cls(str(status.label), status.tone)


@dataclass(frozen=True)
class Link:
    text: str
    url: str
    style: str = ""


@dataclass(frozen=True)
class Checkbox:
    name: str
    value: str
    label: str


@dataclass(frozen=True)
class Figure:
    """Rounded on the page, whole in an export."""

    value: float
    text: str


def figure(value: float | None, decimals: int) -> Figure | None:
    return None if value is None else Figure(value, fixed(value, decimals))


def brief(value: float | None, digits: int) -> Figure | None:
    """To at most so many digits, without trailing zeros."""
    return None if value is None else Figure(value, f"{value:.{digits}g}")


def percent(fraction: float | None) -> Figure | None:
    return None if fraction is None else Figure(100 * fraction, significant(100 * fraction))


def percent_text(fraction: float | None) -> str:
    return "–" if fraction is None else f"{significant(100 * fraction)} %"


def as_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case float():
            return f"{value:.10g}"
        case datetime():
            return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
        case date():
            return value.isoformat()
        case State() | Link() | Figure():
            return value.text
        case list():
            return ", ".join(map(as_text, value))
    return str(value)


def signed(value: float | None, decimals: int) -> Figure | None:
    """For a change, where the plus sign matters too."""
    if value is None:
        return None
    text = fixed(value, decimals)
    return Figure(value, f"+{text}" if float(text) > 0 else text.replace("-", "−"))


def grouped(value: float | None) -> Figure | None:
    """An amount in whole units, or a small one with enough digits to show."""
    if value is None:
        return None
    return Figure(value, (f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0:.3g}").replace("-", "−"))


def plus_minus(value: float, margin: float | None, decimals: int = 12) -> Figure:
    """A change, to the second digit of its margin, or else to `decimals`; never finer than those."""
    if margin:
        decimals = min(decimals, 1 - int(f"{margin:.1e}".partition("e")[2]))
    size, spread = (f"{round(abs(each or 0), decimals):,.{max(decimals, 0)}f}" for each in (value, margin))
    sign = "" if not round(value, decimals) else "+" if value > 0 else "−"
    return Figure(value, f"{sign}{size} ± {spread}" if margin else f"{sign}{size}")
