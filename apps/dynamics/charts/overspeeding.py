from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from apps.anemometry.response import overspeeding, spectra, stability
from apps.web.charts import FROM_ZERO, SERIES, Chart, line, markers
from apps.web.values import percent_text

from ..services.overspeeding import Values
from .styles import INK, LOG

PARTS = {"Total": INK, "Longitudinal": SERIES[0], "Lateral": SERIES[1], "Vertical": SERIES[2]}
LEVELS_PERCENT = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
STYLES = [(colour, dash) for dash in ("solid", "dash") for colour in SERIES]
UNFOLLOWED = "The share that the rotor cannot follow"
HOVER = "%{y:.3g} at %{x:.3g}"

Sweep = Sequence[tuple[float, overspeeding.Bias]]


def parts_chart(x_title: str, sweep: Sweep, here: tuple[float, float], log: bool) -> Chart:
    hover = "%{y:.3g} % at %{x:.3g}"
    x = [row[0] for row in sweep]
    traces = [
        line(name, x, [100 * getattr(bias, name.lower()) for _, bias in sweep], colour, hovertemplate=hover)
        for name, colour in PARTS.items()
    ]
    traces.append(markers("This case", [here[0]], [100 * here[1]], INK, hovertemplate=hover))
    axis = {"type": "log", "tickvals": [f * 10.0**p for p in range(-4, 5) for f in (1, 2, 5)]} if log else {}
    layout = {"xaxis": axis, "yaxis": FROM_ZERO}
    return Chart("The three parts and their total", x_title, "Overspeeding (%)", traces, layout)


def tunnel_chart(answer: Values) -> Chart:
    here = answer["q_l0"]
    hover = "%{y:.4f} at %{x:.3g}"
    ratios = np.geomspace(min(0.001, here), max(100, here), 61).tolist()
    along, across = zip(*map(overspeeding.tunnel_functions, ratios), strict=True)
    traces = [
        line("φ_L, along the flow", ratios, along, hovertemplate=hover),
        line("φ_T, across it", ratios, across, SERIES[1], hovertemplate=hover),
        markers("This case", [here] * 2, [answer["phi_l"], answer["phi_t"]], INK, hovertemplate=hover),
    ]
    x_title = "qℓ₀ = 0.747 · distance constant / length scale (–)"
    return Chart(UNFOLLOWED, x_title, "Share of the variance (–)", traces, {"xaxis": LOG})


def stability_chart(answer: Values) -> Chart:
    distance, roughness, zeta = (
        answer[name] for name in ("distance_constant_m", "roughness_length_m", "stability")
    )
    here = answer["height_m"] / roughness
    lowest = min(max(10, here / 100), here / 1.5)
    highest = 10 * here
    zetas = (max(1, 1.1 * abs(zeta)) * np.linspace(-1, 1, 41) * np.abs(np.linspace(-1, 1, 41))).tolist()
    traces = []
    labels = []
    for level in LEVELS_PERCENT if answer["a"] > 1e-6 else ():
        heights = [
            stability.height_of(level / 100 / answer["a"], distance, roughness, each) for each in zetas
        ]
        ratios = [height and height / roughness for height in heights]
        seen = [(x, y) for x, y in zip(zetas, ratios, strict=True) if y and 1.2 * lowest < y < highest / 1.2]
        if seen:
            hover = f"{level:g} % at z/L = %{{x:.2f}}, z/z₀ = %{{y:.4g}}<extra></extra>"
            traces.append(line(f"{level:g} %", zetas, ratios, hovertemplate=hover))
            x, y = seen[len(seen) // 8]
            label = {"x": x, "y": float(np.log10(y)), "text": f"{level:g} %", "showarrow": False}
            labels.append(label | {"bgcolor": "var(--surface)"})
    hover = f"This case: {percent_text(answer['longitudinal'])}<extra></extra>"
    traces.append(markers("This case", [zeta], [here], SERIES[1], hovertemplate=hover))
    layout = {
        "showlegend": False,
        "annotations": labels,
        "yaxis": LOG | {"range": np.log10([lowest, highest]).tolist()},
    }
    title = f"Lines of equal overspeeding for ℓ₀/z₀ = {distance / roughness:.4g}; the dot is this case"
    return Chart(title, "Stability z/L (–): unstable below 0", "Height z/z₀ (–)", traces, layout)


def _by_spectrum(x: list[float], values: Callable[[spectra.Shape], list[float]]) -> list[dict[str, Any]]:
    styled = zip(spectra.SPECTRA, STYLES, strict=False)
    return [line(each.name, x, values(each.shape), *style, hovertemplate=HOVER) for each, style in styled]


def shares_chart(answer: Values) -> Chart:
    here = answer["ratio"]
    shares = [row["share"] for row in answer["spectra"]]
    ratios = np.geomspace(min(0.001, here), max(10, here), 41).tolist()
    # In the legend, two more entries would take half of the chart on a phone.
    unlisted: dict[str, Any] = {"hovertemplate": HOVER, "showlegend": False}
    traces = [
        *_by_spectrum(ratios, lambda shape: [spectra.unfollowed_share(shape, each) for each in ratios]),
        line("Rule of thumb", ratios, map(spectra.approximate_share, ratios), INK, "dot", **unlisted),
        markers("This case", [here] * len(shares), shares, INK, "circle-open", **unlisted),
    ]
    return Chart(UNFOLLOWED, "ℓ₀/Λ (–)", "Share of the variance J (–)", traces, {"xaxis": LOG, "yaxis": LOG})


def shapes_chart() -> Chart:
    x = np.geomspace(0.01, 100, 61)
    traces = _by_spectrum(x.tolist(), lambda shape: spectra.variance_density(shape, x).tolist())
    axes = "Wave number k·Λ (–)", "Share of the variance per ln k (–)"
    return Chart("Their shapes", *axes, traces, {"xaxis": LOG})
