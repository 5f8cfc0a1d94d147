"""Every measured number of a certificate, rounded once. All four formats state these digits."""

from dataclasses import dataclass

from apps.anemometry import rounding

from .content import Content, Point

SPEED_DECIMALS = 3  # Where no uncertainty sets them.
CORRELATION_DECIMALS = 8


@dataclass(frozen=True)
class Measured:
    value: str
    uncertainty: str | None


@dataclass(frozen=True)
class Row:
    """Uncertainties are expanded, k = 2."""

    position: int
    direction: str
    reference: Measured
    output: Measured
    fitted: str
    residual: Measured


@dataclass(frozen=True)
class Condition:
    key: str
    name: str
    unit: str
    min: str
    mean: str
    max: str


@dataclass(frozen=True)
class Figures:
    """The uncertainties of the slope and the offset are standard, k = 1."""

    slope: Measured
    offset: Measured
    covariance: str
    correlation: str
    residual_sd: str
    rows: list[Row]
    ambient: list[Condition]


def round_figures(content: Content) -> Figures:
    line = content["line"]
    output_decimals = rounding.output_decimals(
        (p["reference_uncertainty_mps"] for p in content["points"]), line["slope"]
    )
    slope = _constant(line["slope"], line["slope_uncertainty"])
    return Figures(
        slope=slope,
        offset=_constant(line["offset"], line["offset_uncertainty"]),
        covariance="0" if slope.uncertainty == "0" else f"{line['covariance']:.2e}",
        correlation=rounding.fixed(line["correlation"], CORRELATION_DECIMALS),
        residual_sd=rounding.two_digits(line["residual_sd_mps"]),
        rows=[_row(point, output_decimals) for point in content["points"]],
        ambient=_ambient(content),
    )


def plain(value: float, decimals: int = 6) -> str:
    """A setting such as a diameter or a factor, as it was typed."""
    return rounding.trimmed(rounding.fixed(value, decimals))


def _constant(value: float, uncertainty: float) -> Measured:
    return Measured(rounding.constant(value, uncertainty), rounding.two_digits(uncertainty))


def _measured(value: float, uncertainty: float | None, default_decimals: int) -> Measured:
    if uncertainty is None:
        return Measured(rounding.fixed(value, default_decimals), None)
    if rounding.two_digits(uncertainty) == "0":
        return Measured(rounding.fixed(value, default_decimals), "0")
    return Measured(*rounding.with_uncertainty(value, uncertainty))


def _row(point: Point, output_decimals: int) -> Row:
    residual = _measured(point["residual_mps"], point["residual_uncertainty_mps"], SPEED_DECIMALS)
    return Row(
        position=point["position"],
        direction=point["direction"],
        reference=_measured(point["reference_speed_mps"], point["reference_uncertainty_mps"], SPEED_DECIMALS),
        output=_measured(point["output"], point["output_uncertainty"], output_decimals),
        fitted=rounding.fixed(point["fitted_speed_mps"], len(residual.value.partition(".")[2])),
        residual=residual,
    )


def _ambient(content: Content) -> list[Condition]:
    ambient = content["ambient"]
    recorded = (
        ("temperature", "Air temperature", "°C", ambient["temperature_c"], 1),
        ("pressure", "Air pressure", "hPa", ambient["pressure_hpa"], 1),
        ("humidity", "Relative humidity", "%", ambient["humidity_percent"], 1),
        ("air_density", "Air density", "kg/m³", ambient["air_density_kgm3"], 3),
    )
    return [
        Condition(key, name, unit, *(rounding.fixed(v, places) for v in (s["min"], s["mean"], s["max"])))
        for key, name, unit, s, places in recorded
        if s is not None
    ]
