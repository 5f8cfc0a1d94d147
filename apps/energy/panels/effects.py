"""The effects on annual energy, as assessments and comparisons show them."""

from apps.web.panels import Panel
from apps.web.values import Figure, as_text, plus_minus

from ..services.outcomes import EFFECTS, Row

MEANINGS = {
    "resource_assessment": "The wind is misjudged: an estimate of the site's yield is off by this much.",
    "power_curve_test": (
        "The turbine is misjudged: a curve measured with this anemometer is off by this much."
    ),
    "turbine_density": (
        "No error: the turbine really yields this much more or less than at its curve's density."
    ),
}


def amount(row: Row, effect: str, unit: str) -> Figure | None:
    """With its 95 % interval, where it has one."""
    value = row.get(f"{effect}_{unit}")
    margin = row.get(f"{effect}_expanded_uncertainty_{unit}")
    if value is None:
        return None
    return plus_minus(value, margin, 2 if unit == "percent" or abs(value) < 10 else 0)


def effects_panel(title: str, row: Row, currency: str = "", note: str = "") -> Panel:
    """Tiles, since a table this wide would hide the money on a phone."""

    def tile(effect: str) -> tuple[str, str, list[str], str]:
        if row[f"{effect}_mwh"] is None:
            return EFFECTS[effect], "Left out", [], "It needs the anemometer's sensitivity to air density."
        yearly = [
            f"{size.text} {name} a year"
            for unit, name in (("mwh", "MWh"), ("money", currency or "in money"))
            if (size := amount(row, effect, unit))
        ]
        return EFFECTS[effect], f"{as_text(amount(row, effect, 'percent'))}\u00a0%", yearly, MEANINGS[effect]

    context = {"effects": [tile(effect) for effect in EFFECTS if f"{effect}_mwh" in row]}
    return Panel(title, template="energy/effects.html", context=context, note=note)
