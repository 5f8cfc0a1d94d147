"""The overspeeding calculators, as routes and as pages."""

import html
import json
import re

import numpy as np
import pytest

from apps.dynamics import inputs
from apps.dynamics.forms import OverspeedingForm
from apps.energy.models import PowerCurve
from apps.studies.forms import StudyForm
from apps.web.forms.calculator import CalculatorForm
from tests.dynamics.sending import both

MAST = {"distance_constant_m": 1.8, "height_m": 10, "mu1": 0.05, "mu2": 0.5}
MAST |= {"intensity_u": 0.15, "intensity_v": 0.12, "intensity_w": 0.08}
TUNNEL = {"distance_constant_m": 1, "integral_scale_m": 0.746834, "intensity": 0.02, "mu1": 0.1, "mu2": 0.5}
STABILITY = {"distance_constant_m": 20, "height_m": 2, "roughness_length_m": 0.1, "stability": -0.2}
PAGES = {
    "surface-layer": ("", inputs.SURFACE_LAYER),
    "tunnel": ("tunnel/", inputs.TUNNEL),
    "stability": ("stability/", inputs.STABILITY),
    "spectra": ("spectra/", inputs.SPECTRA),
}


def ask(person, name, question, expect=200):
    return person.post(f"calculators/overspeeding-{name}/", question, expect)


def test_the_routes_give_the_reference_values(lab):
    mast = ask(lab.customer, "surface-layer", MAST)
    parts = [mast[name] for name in ("longitudinal", "lateral", "vertical", "total", "over_scalar_mean")]
    assert parts == pytest.approx([0.002339, 0.0072, 0.0016, 0.011139, 0.003939], abs=5e-7)
    assert mast["energy"] is None
    assert mast["warnings"] == []
    assert ask(lab.machine, "tunnel", TUNNEL)["total"] == pytest.approx(
        0.02**2 * (0.6 + 0.00709091 + 0.75), rel=1e-6
    )
    unstable = ask(lab.technician, "stability", STABILITY)
    assert unstable["total"] == pytest.approx(0.18317, abs=5e-6)
    assert unstable["total_if_neutral"] == pytest.approx(0.13573, abs=5e-6)
    assert "small beside the height" in unstable["warnings"][0]
    question = {"distance_constant_m": 2, "length_scale_m": 20, "intensity": 0.2, "intensity_w": 0.1}
    found = ask(lab.technician, "spectra", question)
    assert found["spectra"][1]["total"] == pytest.approx(0.96 * 0.04 * 0.15818 + 0.67 * 0.01, abs=1e-6)
    assert found["approximation"]["share"] == pytest.approx(1 / 11)


def test_the_cost_in_energy_uses_only_a_curve_that_the_user_may_see(lab):
    curve = PowerCurve.objects.get(name__startswith="NREL 5 MW")
    energy, windier = (
        ask(lab.customer, "surface-layer", MAST | {"power_curve": curve.pk, "mean_speed_mps": mean})["energy"]
        for mean in (7, 7 * 1.011139)
    )
    assert energy["aep_mwh"] == pytest.approx(14781.08, abs=0.01)
    assert energy["total"]["resource_assessment_mwh"] == pytest.approx(
        windier["aep_mwh"] - energy["aep_mwh"], rel=1e-4
    )
    assert (
        energy["total"]["power_curve_test_percent"]
        < energy["over_scalar_mean"]["power_curve_test_percent"]
        < 0
    )
    private = PowerCurve.objects.create(name="Secret turbine", points=curve.points, customer_id=lab.owner)
    assert "power_curve" in ask(lab.stranger, "surface-layer", MAST | {"power_curve": private.pk}, 400)
    assert "Secret" not in lab.stranger.page(f"/overspeeding/?power_curve={private.pk}", 400)
    assert "Secret turbine yields 14,781 MWh" in lab.customer.page(f"/overspeeding/?power_curve={private.pk}")


def test_bad_input_is_keyed_by_its_field(bare):
    for change in ({"height_m": 0}, {"intensity_u": 15}, {"mu2": "x"}, {"distance_constant_m": -1}, {"z": 1}):
        assert list(ask(bare.technician, "surface-layer", MAST | change, 400)) == list(change)
    lacking = {name: value for name, value in TUNNEL.items() if name not in ("mu1", "intensity")}
    assert set(ask(bare.technician, "tunnel", lacking, 400)) == {"mu1", "intensity"}
    assert "height_m" in ask(bare.technician, "stability", STABILITY | {"height_m": 0.1}, 400)
    assert "up to 30 %" in ask(bare.technician, "surface-layer", MAST | {"intensity_u": 0.4})["warnings"][0]
    page = bare.technician.page("/overspeeding/?height_m=ten&intensity_u_percent=17,5", 400)
    assert all(text in page for text in ('value="ten"', "is not a number", 'value="17,5"'))


@pytest.mark.parametrize("name", PAGES)
def test_a_page_answers_at_once_and_at_the_ends_of_every_range(bare, name):
    path, asks = PAGES[name]
    page = bare.technician.page(f"/overspeeding/{path}")
    assert "Assumed, not measured" in page
    figures = [
        json.loads(text) for text in re.findall(r'<script type="application/json">(.*?)</script>', page)
    ]
    assert figures
    assert all(figure["layout"][axis]["title"]["text"] for figure in figures for axis in ("xaxis", "yaxis"))
    chance = np.random.default_rng(5)
    for _ in range(8):
        ends = {each: (each.lowest, each.highest)[chance.integers(2)] for each in asks}
        query = {each.form_name: each.form_scale * value for each, value in ends.items()}
        response = bare.technician.browser.get(f"/overspeeding/{path}", query)
        assert response.status_code == 200 or b"next to no wind" in response.content
        assert not re.search(rb"\b(NaN|Infinity|nan|inf)\b", response.content)


def test_records_fill_in_what_is_left_out(lab):
    (step, tilt) = both(lab, release=True)
    line = lab.calibrate(mounting_diameter_mm=34)
    lab.approve(line)
    calibration = f"/calibrations/{line['id']}/"
    records = {"anemometer": lab.anemometer, "tunnel": lab.tunnel}
    assert "Overspeeding" not in lab.technician.page(calibration).partition("<main>")[2]
    assert set(ask(lab.technician, "tunnel", records, 400)) == {"intensity", "integral_scale_m"}
    typed = {"intensity_percent": "1,5", "integral_scale_m": 0.2}
    assert "Integral length scale" in lab.technician.submit(f"/tunnels/{lab.tunnel}/turbulence/", typed)
    assert lab.technician.get("tunnel-turbulence/")["results"][0]["intensity_percent"] == 1.5
    lab.technician.post(
        "tunnel-turbulence/", {"tunnel": lab.tunnel, "intensity_percent": 1, "integral_scale_m": 1}, 400
    )

    density = line["air_density_kgm3"] or 1.225
    found = ask(lab.technician, "tunnel", records | {"air_density_kgm3": density})
    by_hand = {"distance_constant_m": step["distance_constant_m"] * 1.2 / density, "mu1": tilt["mu1"]}
    by_hand |= {"mu2": tilt["mu2"], "intensity": 0.015, "integral_scale_m": 0.2}
    assert found["total"] == pytest.approx(ask(lab.technician, "tunnel", by_hand)["total"])
    assert f"{100 * found['total']:.4f} % too high" in lab.technician.page(calibration)
    assert "Overspeeding in the tunnel" not in lab.customer.page(calibration)
    assert "tunnel" in ask(lab.customer, "tunnel", records, 400)
    assert ask(lab.technician, "tunnel", records | {"mu2": 0})["vertical"] == 0
    upwards = ask(lab.customer, "stability", STABILITY | {"anemometer": lab.anemometer, "intensity_w": 0.1})
    assert upwards["vertical"] == pytest.approx(tilt["mu2"] * 0.1**2 / 2)
    page = lab.customer.page(f"/overspeeding/?anemometer={lab.anemometer}")
    assert f"From Step test {step['id']}" in page
    assert "Assumed" not in page


def test_a_fold_opens_only_when_a_field_in_it_is_changed_or_wrong(bare):
    for query, status, opens in (
        ("height_m=20", 200, False),
        ("weibull_shape=3", 200, True),
        ("weibull_shape=x", 400, True),
    ):
        content = bare.technician.page(f"/overspeeding/?{query}", status).partition("<main>")[2]
        assert ("<details open>" in content) == opens


def test_every_field_of_a_calculator_has_its_place(bare):
    for app_form in (
        *CalculatorForm.__subclasses__(),
        *OverspeedingForm.__subclasses__(),
        *StudyForm.__subclasses__(),
    ):
        if hasattr(app_form, "layout"):
            placed = " ".join(app_form.layout.values()).split()
            assert set(app_form(user=bare.technician.user).fields) <= set(placed), app_form


def test_a_typed_along_wind_turbulence_sets_the_other_two(bare):
    page = bare.technician.page("/overspeeding/?height_m=80&mu2=0.5&intensity_u_percent=6")
    assert "The mean reads 0.150 % too high" in page
    assert 'placeholder="4.8"' in page


def test_the_route_derives_only_the_turbulence_that_is_left_out(bare):
    question = {name: value for name, value in MAST.items() if name != "intensity_v"}
    found = ask(bare.technician, "surface-layer", question | {"intensity_u": 0.06})
    assert found["intensity_v"] == pytest.approx(0.048)
    assert found["intensity_w"] == MAST["intensity_w"]


@pytest.mark.parametrize(
    ("address", "meant"),
    [
        ("?intensity_u_percent=0.15", "15"),
        ("?intensity_v_percent=0.12", "12"),
        ("tunnel/?intensity_percent=0.01", "1"),
        ("stability/?intensity_w_percent=0.08", "8"),
        ("spectra/?intensity_percent=0.15", "15"),
    ],
)
def test_a_fraction_typed_as_a_percentage_is_questioned(bare, address, meant):
    assert f"Did you mean {meant} %?" in bare.technician.page(f"/overspeeding/{address}")


def test_a_quiet_tunnel_is_not_questioned(bare):
    assert "Did you mean" not in bare.technician.page("/overspeeding/tunnel/?intensity_percent=0.2")


def test_the_tunnels_overspeeding_can_be_added_to_its_budget(lab):
    page = lab.technician.page(f"/overspeeding/tunnel/?tunnel={lab.tunnel}&intensity_percent=2")
    address = html.unescape(re.search(r'href="(/budget-lines/add/[^"]+)"', page)[1])

    lab.technician.open_form(address).send()

    (line,) = lab.technician.get("budget-lines/")["results"]
    assert line["quantity"] == "overspeeding"
    question = {"distance_constant_m": 1.8, "mu1": 0, "mu2": 0, "intensity": 0.02, "integral_scale_m": 0.1}
    assert line["value"] == round(100 * ask(lab.technician, "tunnel", question)["total"], 3)
    assert "budget" not in lab.customer.page(f"/overspeeding/tunnel/?tunnel={lab.tunnel}")
