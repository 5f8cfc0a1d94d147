"""From a calculator's complete inputs to its answer. Biases are fractions of the mean speed."""

from typing import Any

from django.core.exceptions import ValidationError

from apps.anemometry import energy
from apps.anemometry.response import overspeeding, spectra, stability
from apps.anemometry.response.overspeeding import Bias, Dynamics, Intensities
from apps.anemometry.rounding import readable

Values = dict[str, Any]

# Up to here the formulas are within a tenth of a simulated rotor.
STRONGEST = 0.3
LARGEST_DISTANCE_PER_HEIGHT = 0.5
SURFACE_LAYER_TOP_M = 200
# Turbulence below these is more likely a fraction that was typed as a percentage.
WEAKEST_OUTDOORS = 0.01
WEAKEST_IN_TUNNEL = 0.0005
# Beyond this a bias is no small correction, and a power curve cannot be shifted by it.
LARGEST_PRICED = 0.5


def rotor_of(values: Values) -> Dynamics:
    return Dynamics(values["distance_constant_m"], values["mu1"], values["mu2"])


def wind_of(values: Values) -> Intensities:
    return overspeeding.usual_intensities(values["intensity_u"], values["intensity_v"], values["intensity_w"])


def _parts(bias: Bias) -> Values:
    names = ("longitudinal", "lateral", "vertical", "total", "over_scalar_mean")
    return {name: getattr(bias, name) for name in names}


def _too_strong(*intensities: float) -> list[str]:
    text = (
        f"The formula is for turbulence up to {100 * STRONGEST:.0f} %. Above that, take it as a rough guide."
    )
    return [text] if max(intensities) > STRONGEST else []


def _too_weak(weakest: float, *intensities: float | None) -> list[str]:
    lowest = min((each for each in intensities if each), default=weakest)
    if lowest >= weakest:
        return []
    return [
        f"A turbulence of {readable(100 * lowest, 3)} % is unusually low. Did you mean "
        f"{readable(10_000 * lowest, 3)} %? Pages take it in percent, and the API as a fraction."
    ]


def _outside_layer(values: Values) -> list[str]:
    height = values["height_m"]
    warnings = []
    if values["distance_constant_m"] > LARGEST_DISTANCE_PER_HEIGHT * height:
        warnings.append(
            "The formula needs a distance constant that is small beside the height. "
            "This close to the ground it overstates the effect of the rotor's inertia."
        )
    if height > SURFACE_LAYER_TOP_M:
        warnings.append(
            f"The surface layer, which the formula is for, seldom reaches {SURFACE_LAYER_TOP_M} m."
        )
    return warnings


def _energy(bias: Bias, values: Values) -> Values | None:
    if (
        not (record := values.get("power_curve"))
        or max(abs(bias.total), abs(bias.over_scalar_mean)) > LARGEST_PRICED
    ):
        return None
    curve = record.curve
    wind = energy.Wind(values["mean_speed_mps"], values["weibull_shape"])
    if (base := energy.annual_energy(curve, wind)) < 1e-6:
        return None

    def cost(fraction: float) -> Values:
        site, turbine = overspeeding.energy_errors(fraction, curve, wind)
        return {
            "resource_assessment_mwh": site,
            "resource_assessment_percent": 100 * site / base,
            "power_curve_test_mwh": turbine,
            "power_curve_test_percent": 100 * turbine / base,
        }

    return {"aep_mwh": base, "total": cost(bias.total), "over_scalar_mean": cost(bias.over_scalar_mean)}


def surface_layer(**values: Any) -> Values:
    """Overspeeding on a mast in neutral air (Kristensen, Hansen and Hansen 2014, eq. 102)."""
    wind = wind_of(values)
    bias = overspeeding.surface_layer(rotor_of(values), values["height_m"], wind)
    warnings = _too_strong(wind.u, wind.v, wind.w) + _outside_layer(values)
    cost = _energy(bias, values)
    if values.get("power_curve") and cost is None:
        warnings.append(
            "There is no cost in energy: the bias is too large, or the turbine yields nothing here."
        )
    warnings += _too_weak(
        WEAKEST_OUTDOORS, values["intensity_u"], values["intensity_v"], values["intensity_w"]
    )
    used = {"intensity_v": wind.v, "intensity_w": wind.w}
    return values | used | _parts(bias) | {"energy": cost, "warnings": warnings}


def tunnel(**values: Any) -> Values:
    """Overspeeding in a tunnel's isotropic turbulence (Kristensen, Hansen and Hansen 2014, eq. 104)."""
    rotor = rotor_of(values)
    scale = values["integral_scale_m"]
    ratio = overspeeding.SCALE_TIMES_WAVE_NUMBER * rotor.distance_constant_m / scale
    along, across = overspeeding.tunnel_functions(ratio)
    warnings = _too_strong(values["intensity"]) + _too_weak(WEAKEST_IN_TUNNEL, values["intensity"])
    more = {"q_l0": ratio, "phi_l": along, "phi_t": across, "warnings": warnings}
    return values | _parts(overspeeding.tunnel(rotor, scale, values["intensity"])) | more


def with_stability(**values: Any) -> Values:
    """The excess over the mean horizontal speed for any stability (Busch and Kristensen 1976, eq. 29)."""
    place = values["distance_constant_m"], values["height_m"], values["roughness_length_m"]
    inertial, neutral = (stability.inertial_bias(*place, each) for each in (values["stability"], 0))
    if inertial is None or neutral is None:
        cause = "At this roughness and stability the wind profile gives next to no wind at this height."
        raise ValidationError({"height_m": cause})
    longitudinal = values["a"] * inertial
    vertical = values["c"] * values["intensity_w"] ** 2
    warnings = _too_strong(values["intensity_w"]) + _outside_layer(values)
    warnings += _too_weak(WEAKEST_OUTDOORS, values["intensity_w"])
    if not -2 <= values["stability"] <= 1:
        warnings.append("The wind profile is established only for z/L from about −2 to 1.")
    if values["height_m"] < 10 * values["roughness_length_m"]:
        warnings.append(
            "Below ten roughness lengths the instrument is among the obstacles, and the profile fails."
        )
    return values | {
        "longitudinal": longitudinal,
        "vertical": vertical,
        "total": longitudinal + vertical,
        "total_if_neutral": values["a"] * neutral + vertical,
        "warnings": warnings,
    }


def by_spectrum(**values: Any) -> Values:
    """The excess over the mean horizontal speed for six spectra (Busch and Kristensen 1976, eqs. 32–42)."""
    ratio = values["distance_constant_m"] / values["length_scale_m"]

    def row(key: str, name: str, share: float) -> Values:
        terms = (values[each] for each in ("intensity", "intensity_w", "a", "c"))
        return {"key": key, "name": name, "share": share, "total": spectra.spectral_bias(share, *terms)}

    rows = [row(each.key, each.name, spectra.unfollowed_share(each.shape, ratio)) for each in spectra.SPECTRA]
    simple = row("approximation", "1/(1 + Λ/ℓ₀)", spectra.approximate_share(ratio))
    warnings = _too_strong(values["intensity"], values["intensity_w"])
    warnings += _too_weak(WEAKEST_OUTDOORS, values["intensity"], values["intensity_w"])
    if (factor := rows[1]["share"] / simple["share"]) > 2:
        warnings.append(
            f"For eddies this much larger than the distance constant, the rule of thumb is low by a "
            f"factor of {factor:.1f} against von Kármán's spectrum. Use one of the first five."
        )
    return values | {"ratio": ratio, "spectra": rows, "approximation": simple, "warnings": warnings}
