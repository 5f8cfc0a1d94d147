"""Figures and texts that several pages share."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from apps.anemometry import rounding
from apps.core.pages.base import Section
from apps.core.pages.tables import Table
from apps.core.pages.values import Figure, Link

TOOLS = (
    ("On a mast", "overspeeding"),
    ("In the tunnel", "overspeeding-tunnel"),
    ("Stability", "overspeeding-stability"),
    ("Spectra", "overspeeding-spectra"),
    ("Cup and vane", "overspeeding-series"),
)
LOG = {"type": "log", "dtick": 1, "exponentformat": "none"}
FROM_ZERO = {"rangemode": "tozero"}
INK = "var(--text)"


def tool_links(current: str, anemometer: Any = None) -> list[Link]:
    query = f"?anemometer={anemometer.pk}" if anemometer else ""
    return [Link(text, reverse(name) + query, "primary" * (name == current)) for text, name in TOOLS]


def significant(value: float, digits: int = 3) -> str:
    """Without an exponent, and with no more than six decimals."""
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return rounding.fixed(value, min(max(digits - 1 - exponent, 0), 6)) if value else "0"


def percent(fraction: float | None) -> Figure | None:
    return None if fraction is None else Figure(100 * fraction, significant(100 * fraction))


def percent_text(fraction: float) -> str:
    return f"{significant(100 * fraction)} %"


def too_high(fraction: float) -> str:
    return f"{percent_text(abs(fraction))} too {'low' if fraction < 0 else 'high'}"


def measured(value: float, uncertainty: float | None) -> tuple[str, str]:
    """A value and its uncertainty as text. A perfect fit gets five decimals, not a dozen."""
    if uncertainty is None:
        return significant(value, 4), ""
    decimals = min(rounding.decimals_for(uncertainty), 5)
    return rounding.fixed(value, decimals), rounding.fixed(uncertainty, decimals)


def plus_minus(value: float, uncertainty: float | None) -> str:
    return " ± ".join(filter(None, measured(value, uncertainty)))


def meaning(text: str, warnings: Iterable[str] = (), order: int = 6) -> Section:
    """What a result says, in a sentence or two, and the reasons to doubt it."""
    return Section(
        template="dynamics/meaning.html", context={"text": text, "warnings": warnings}, order=order
    )


def folded(title: str, charts: Iterable[Any], table: Table, summary: str, **more: Any) -> Section:
    """Charts whose table is too long to show unasked."""
    context = {"charts": list(charts), "table": table, "summary": summary}
    return Section(title, template="dynamics/folded.html", context=context, **more)
