from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np

from apps.anemometry.aerodynamics.comparison import attempt
from apps.anemometry.aerodynamics.rotors import Dimensions
from apps.anemometry.aerodynamics.study import Prediction, Study
from apps.web.charts import SERIES, Chart, line, markers

RADIUS = "Centre radius R_rc (mm)"
# Five colours and six symbols tell thirty cup sizes apart.
COLOURS = (*SERIES, "var(--muted)")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x")
MOST_IN_LEGEND = 10


def _by_size(
    study: Study, x: str, y: str, hover: str, law: Callable[[Dimensions], float] | None
) -> list[Any]:
    traces = []
    for size, colour, symbol in zip(study.cup_sizes, cycle(COLOURS), cycle(SYMBOLS)):
        name = f"{size.cup_diameter_mm:.4g} mm"
        rotors = size.rotors
        xs, ys = ([getattr(rotor, value) for rotor in rotors] for value in (x, y))
        shared = {"legendgroup": name, "hovertemplate": hover}
        if law:
            traces.append(line(f"{name}, law", xs, map(law, rotors), colour, showlegend=False, **shared))
        listed = len(study.cup_sizes) <= MOST_IN_LEGEND
        traces.append(markers(name, xs, ys, colour, symbol, showlegend=listed, **shared))
    return traces


def _new(new: Prediction | None, x: str, y: str, hover: str) -> list[dict[str, Any]]:
    if new is None:
        return []
    point = markers("New rotor", [getattr(new, x)], [getattr(new, y)], hovertemplate=hover)
    return [point | {"marker": {"color": "var(--text)", "size": 13, "symbol": "star"}}]


def against_radius(study: Study, new: Prediction | None) -> list[Chart]:
    charts = []
    for name, title, unit in (
        ("slope_per_revolution", "Slope per turn A_r", "m"),
        ("offset", "Offset B", "m/s"),
    ):
        axes = ("cup_center_radius_mm", name, f"%{{y:.4f}} {unit} at %{{x:.4g}} mm")
        law = getattr(study.laws, name) if study.laws else None
        traces = _by_size(study, *axes, law) + _new(new, *axes)
        charts.append(Chart(f"{title}, by cup diameter", RADIUS, f"{title} ({unit})", traces))
    return charts


def factor_chart(study: Study, new: Prediction | None) -> Chart:
    axes = ("radius_ratio", "anemometer_factor", "K = %{y:.3f} at %{x:.3f}")
    traces = _by_size(study, *axes, None) + _new(new, *axes)
    if fit := study.improved_model:
        ratios = np.linspace(*study.span("radius_ratio"), 15).tolist()
        factors = [attempt(partial(fit.factor, ratio))[0] for ratio in ratios]
        traces.append(line("Improved model", ratios, factors, "var(--text)", "dash", hovertemplate=axes[2]))
    return Chart("K, by cup diameter", "Radius ratio R_c/R_rc (–)", "Anemometer factor K (–)", traces)


def error_charts(study: Study) -> list[Chart]:
    charts = []
    for name, title, unit, scale in (("slope_fraction", "A_r", "%", 100), ("offset_mps", "B", "m/s", 1)):
        traces = []
        for kind, label, colour, symbol in (
            ("residual", "Residual", SERIES[0], "circle"),
            ("leave_one_out", "Left out of the fit", SERIES[1], "circle-open"),
        ):
            rows = [row for row in study.rotors if getattr(row, kind)]
            errors = [scale * getattr(getattr(row, kind), name) for row in rows]
            hover = f"Rotor %{{x}}: %{{y:.3f}} {unit}"
            traces.append(
                markers(label, (str(row.rotor) for row in rows), errors, colour, symbol, hovertemplate=hover)
            )
        x_title = "Cup diameter / centre radius (mm)"
        layout = {"xaxis": {"type": "category"}}
        charts.append(Chart(f"Error in {title}", x_title, f"Law less measurement ({unit})", traces, layout))
    return charts
