from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from apps.anemometry.aerodynamics.comparison import Comparison, attempt
from apps.anemometry.aerodynamics.cup import Cup, FourierSeries
from apps.anemometry.aerodynamics.factor import Model
from apps.anemometry.aerodynamics.torque import cup_torque
from apps.anemometry.arrays import Floats
from apps.web.charts import SERIES, Chart, line, markers

from ..inputs import MODEL_NAMES

FACTOR = "Anemometer factor K (–)"
ANGLES_DEG = np.arange(0, 361, 2.0)
ROUND_THE_CIRCLE = {"xaxis": {"range": [0, 360], "dtick": 60}}
STYLES = {
    Model.TWO_CUP: (SERIES[3], "solid"),
    Model.RAMACHANDRAN: (SERIES[2], "solid"),
    Model.KONDO: (SERIES[0], "solid"),
    Model.KONDO_SHIELDED: (SERIES[0], "dash"),
    Model.IDR: (SERIES[1], "solid"),
    Model.IDR_IMPROVED: (SERIES[1], "dash"),
}


def factors_chart(found: Comparison) -> Chart:
    solved = [each for each in found.models if each.anemometer_factor]
    names = [MODEL_NAMES[each.model] for each in solved]
    factors = [each.anemometer_factor for each in solved]
    bars = {"type": "bar", "orientation": "h", "name": "Model", "x": factors, "y": names, "width": 0.55}
    traces = [bars | {"marker": {"color": SERIES[0]}, "hovertemplate": "%{y}: %{x:.3f}"}]
    if measured := found.rotor.anemometer_factor:
        traces.append(line("Measured", [measured] * len(names), names, SERIES[1], hovertemplate="%{x:.3f}"))
    return Chart("K of this cup", FACTOR, "Model", traces, {"yaxis": {"autorange": "reversed"}})


def backwards_chart(found: Comparison) -> Chart:
    measured = found.rotor.anemometer_factor
    factors = np.linspace(1.6, max(6, 1.2 * (measured or 0)), 45).tolist()
    traces = []
    hover = "K = %{y:.3f} at c₁/c₀ = %{x:.3f}"
    for solver in found.solvers:
        ratios = [attempt(partial(solver.force_ratio, factor))[0] for factor in factors]
        traces.append(
            line(MODEL_NAMES[solver.model], ratios, factors, *STYLES[solver.model], hovertemplate=hover)
        )
    if solved := [each.c1_over_c0 for each in found.models if each.c1_over_c0]:
        at = [measured] * len(solved)
        traces.append(markers("Measured K", solved, at, "var(--text)", "circle-open", hovertemplate=hover))
    layout = {"xaxis": {"range": [1, factors[-1]]}}
    return Chart("K of any cup c_N = c₀ + c₁·cos α", "c₁/c₀ (–)", FACTOR, traces, layout)


def _curve(
    name: str, of_radians: Callable[[Floats], Floats], colour: str, dash: str = "solid"
) -> dict[str, Any]:
    values = of_radians(np.radians(ANGLES_DEG)).round(6).tolist()
    return line(name, ANGLES_DEG.tolist(), values, colour, dash, hovertemplate="%{y:.3f} at %{x}°")


def force_chart(cup: Cup) -> Chart:
    traces = [_curve(f"Series to order {cup.series.order}", cup.series, SERIES[0])]
    if len(cup.series.cosines) > 2 or cup.series.sines:
        traces.append(_curve("c₀ + c₁·cos α", FourierSeries((cup.c0, cup.c1)), SERIES[2], "dash"))
    if table := cup.table:
        points = markers("Table", table.angles_deg, table.coefficients, hovertemplate="%{y:.3f} at %{x}°")
        traces.insert(0, points | {"marker": {"color": SERIES[1], "size": 5}})
    return Chart(
        "Normal force on a cup", "Angle α of the wind to the cup (°)", "c_N (–)", traces, ROUND_THE_CIRCLE
    )


def torques(cup: Cup, factor: float) -> dict[str, Callable[[Floats], Floats]]:
    """Each as a function of the rotor's angle in radians."""
    one = partial(cup_torque, factor=factor, force=cup.force)
    leads = np.radians([0, 120, 240])
    return {"One cup": one, "Three cups": lambda theta: one(np.add.outer(theta, leads)).sum(axis=1)}


def torque_chart(cup: Cup, factor: float) -> Chart:
    curves = torques(cup, factor).items()
    traces = [_curve(name, curve, colour) for (name, curve), colour in zip(curves, SERIES, strict=False)]
    title = f"At Kondo's K = {factor:.3f}"
    y_title = "Torque / ½ρ·S_c·R_rc·V² (–)"
    return Chart(title, "Angle θ of the rotor (°)", y_title, traces, ROUND_THE_CIRCLE)
