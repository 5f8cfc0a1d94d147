import csv
import io

import pytest

from apps.core import audit
from apps.core.jobs.rejudging import SOURCES
from apps.core.models import AuditEntry
from apps.energy.models import AepAssessment, PowerCurve
from apps.trends.models import Rejudging
from tests.anemometry.ageing.histories import season
from tests.lab import upload
from tests.trends.lab import calibrate, imported, row

GIVEN = {"slope_per_density": -0.004, "offset_per_density": -0.5}
POINTS = [
    {"speed_mps": speed, "power_kw": power} for speed, power in ((12, 2000), (3, -4), (25, 2000), (8, 900))
]


@pytest.fixture
def nrel(lab):
    return PowerCurve.objects.get(name__startswith="NREL").pk


def assess(lab, person, calibration, curve, expect=201, **values):
    asked = {"calibration": calibration, "power_curve": curve, "site_air_density_kgm3": 1.1} | values
    reply = person.post(
        "aep-assessments/", {name: value for name, value in asked.items() if value is not None}, expect
    )
    lab.work()
    return person.get(f"aep-assessments/{reply['id']}/") if expect == 201 else reply


def latest(lab):
    return lab.admin.get(f"calibrations/?anemometer={lab.anemometer}")["results"][0]["id"]


def test_the_check_values_for_the_nrel_5_mw_turbine(lab, nrel):
    done = assess(lab, lab.technician, calibrate(lab, 0)["id"], nrel, price_per_mwh=50, **GIVEN)
    rows = {each["mean_speed_mps"]: each for each in done["results"]}
    assert done["status"] == "done"
    assert list(rows) == [4, 5, 6, 7, 8, 9, 10, 11]
    expected = {
        4: (3526.13, -5.0866, 5.2992),
        7: (14781.08, -2.7270, 2.7534),
        10: (24456.41, -1.4120, 1.3923),
    }
    for speed, (aep, resource, test) in expected.items():
        assert round(rows[speed]["aep_mwh"], 2) == aep
        assert round(rows[speed]["resource_assessment_percent"], 4) == resource
        assert round(rows[speed]["power_curve_test_percent"], 4) == test
    assert rows[7]["resource_assessment_money"] == pytest.approx(-0.02727 * 14781.08 * 50, rel=1e-4)
    assert rows[7]["resource_assessment_expanded_uncertainty_percent"] is None
    assert done["site_slope"] == pytest.approx(0.04627)
    assert done["site_offset"] == pytest.approx(0.29453)
    assert "too low, so a resource assessment understates the annual energy by 2.73 %" in done["summary"]
    assert "−2.73" in lab.technician.page(f"/energy/{done['id']}/")
    assert (
        float(exported(lab.technician, done)[3]["turbine_density_percent"])
        == rows[7]["turbine_density_percent"]
    )


def test_the_sentence_has_the_readings_direction_where_more_wind_gives_less_energy(lab, nrel):
    done = assess(lab, lab.technician, calibrate(lab, 0)["id"], nrel, mean_speeds_mps=[18], **GIVEN)
    assert done["results"][0]["resource_assessment_percent"] > 0
    assert "read too low, yet" in done["summary"]
    assert "overstates" in done["summary"]


def test_the_shipped_curves_are_the_published_ones(lab, reference):
    for name, file in (("NREL 5", "nrel-5mw"), ("IEA 3.4", "iea-3.4mw"), ("IEA 15", "iea-15mw")):
        published = csv.DictReader(
            (reference / "data" / "power-curves" / f"{file}.csv").read_text().splitlines()
        )
        assert PowerCurve.objects.get(name__startswith=name).points == [
            {k: float(v) for k, v in each.items()} for each in published
        ]


def test_bad_input_names_its_field_and_stores_nothing(lab, nrel):
    calibration = calibrate(lab, 0)["id"]
    without_air = lab.calibrate()["id"]
    cases = [
        ({"site_air_density_kgm3": 0.49}, "site_air_density_kgm3", "0.5"),
        ({"site_air_density_kgm3": 1.61}, "site_air_density_kgm3", "1.6"),
        ({"site_air_density_kgm3": None, "altitude_m": 900}, "site_air_density_kgm3", "either"),
        ({"altitude_m": 900, "temperature_c": 5}, "site_air_density_kgm3", "either"),
        ({"site_air_density_kgm3": None, "altitude_m": 6000, "temperature_c": 60}, "altitude_m", "0.49"),
        ({"offset_per_density": None}, "offset_per_density", "both"),
        ({"slope_per_density": 4}, "slope_per_density", "check the units"),
        ({"mean_speeds_mps": []}, "mean_speeds_mps", "1 to 50"),
        ({"mean_speeds_mps": [7, 0]}, "mean_speeds_mps", "from 1 to 30"),
        ({"mean_speeds_mps": [1], "weibull_shape": 8}, "mean_speeds_mps", "next to nothing"),
        ({"weibull_shape": 0}, "weibull_shape", "1"),
        ({"calibration_air_density_kgm3": 1.1}, "calibration_air_density_kgm3", "states 1.2000"),
    ]
    for values, field, words in cases:
        assert words in assess(lab, lab.technician, calibration, nrel, 400, **GIVEN | values)[field][0]
    assert "calibration_air_density_kgm3" in assess(lab, lab.technician, without_air, nrel, 400, **GIVEN)
    assert lab.admin.get("aep-assessments/")["count"] == 0
    assert (
        assess(lab, lab.technician, without_air, nrel, calibration_air_density_kgm3=1.2, **GIVEN)["status"]
        == "done"
    )


def test_an_estimate_gives_an_interval_and_the_assessment_follows_it(lab, nrel):
    source = imported(lab, [row("AN-1", t, 0, season(t)) for t in (0, 0.5, 1.25, 2, 2.4)])
    own = calibrate(lab, 3, air=1.24, mounting_diameter_mm=34)
    lab.certify(own)
    assert assess(lab, lab.customer, own["id"], nrel)["sensitivity"] is None
    lab.signatory.post(f"history-imports/{source['id']}/release/", expect=200)
    first = assess(lab, lab.customer, own["id"], nrel, mean_speeds_mps=[7], site_air_density_kgm3=1.14)
    assert first["basis"] == "instrument"
    assert first["results"][0]["resource_assessment_percent"] == pytest.approx(-2.74, abs=0.02)
    assert 0.1 < first["results"][0]["resource_assessment_expanded_uncertainty_percent"] < 1.5
    assert "lies outside the 1.160 to 1.240" in first["warnings"][0]

    extra = calibrate(lab, 3.5, 0.02, air=1.12, mounting_diameter_mm=34)
    assert lab.customer.get(f"aep-assessments/{first['id']}/") == first
    lab.certify(extra)
    second = lab.customer.get(f"aep-assessments/{first['id']}/")
    (warning,) = second["warnings"]
    assert "mixes temperature with density" in warning
    assert second["earlier_outcomes"][0]["results"] == first["results"]
    assert second["results"] != first["results"]

    lab.signatory.post(f"history-imports/{source['id']}/reject/", {"reason": "Wrong."}, 200)
    lab.work()
    third = lab.customer.get(f"aep-assessments/{first['id']}/")
    assert third["results"][0]["resource_assessment_percent"] is None
    assert "Earlier figures" in lab.customer.page(f"/energy/{first['id']}/")


def test_the_model_stands_in_for_an_instrument_without_an_estimate(lab, nrel):
    source = imported(
        lab, [row(f"S{unit}", t, 0, season(t)) for unit in range(3) for t in (unit / 9, 1.5, 3)]
    )
    result = calibrate(lab, 0)
    done = assess(lab, lab.technician, result["id"], nrel, mean_speeds_mps=[7])
    assert done["basis"] == "model"
    assert done["results"][0]["resource_assessment_percent"] == pytest.approx(-2.727, abs=0.02)
    lab.signatory.post(f"calibrations/{result['id']}/reject/", {"reason": "x"}, 200)
    lab.work()
    assert "is rejected now" in lab.technician.get(f"aep-assessments/{done['id']}/")["warnings"][0]
    assess(lab, lab.technician, result["id"], nrel, 409)
    lab.signatory.post(f"history-imports/{source['id']}/reject/", {"reason": "x"}, 200)
    lab.work()
    assert lab.technician.get(f"aep-assessments/{done['id']}/")["sensitivity"] is None


def test_a_customers_curves_and_assessments_are_private(lab, nrel):
    imported(lab, [row("AN-1", 0)], release=True)
    released = latest(lab)
    unreleased = calibrate(lab, 1)["id"]
    curve = lab.customer.post("power-curves/", {"name": "Secret turbine", "points": POINTS})["id"]
    done = assess(
        lab, lab.customer, released, curve, site_name="Secret ridge", site_air_density_kgm3=1.0771, **GIVEN
    )
    for person in (lab.stranger, lab.technician, lab.signatory):
        person.get(f"power-curves/{curve}/", 404)
        person.get(f"aep-assessments/{done['id']}/", 404)
        assert all(
            "Secret" not in person.page(page)
            for page in ("/energy/", "/power-curves/", "/energy/add/", "/calibrations/compare/")
        )
    assert not any(
        text in entry.changes + entry.object_label
        for entry in AuditEntry.objects.all()
        for text in ("Secret", "1.0771")
    )
    assert "private" in assess(lab, lab.admin, released, curve, 400, **GIVEN)["power_curve"][0]
    assert "calibration" in assess(lab, lab.customer, unreleased, curve, 400, **GIVEN)
    assert assess(lab, lab.stranger, released, curve, 400, **GIVEN).keys() == {"calibration", "power_curve"}
    labs_own = assess(lab, lab.technician, released, nrel, **GIVEN)
    lab.customer.get(f"aep-assessments/{labs_own['id']}/", 404)
    lab.customer.patch(f"power-curves/{curve}/", {"shared": True}, 400)
    lab.customer.patch(f"power-curves/{curve}/", {"air_density_kgm3": 1.1}, 409)
    lab.customer.call("delete", f"power-curves/{curve}/", expect=409)
    lab.customer.call("delete", f"aep-assessments/{done['id']}/", expect=204)
    lab.customer.call("delete", f"power-curves/{curve}/", expect=204)


def test_the_labs_curves_reach_customers_only_if_shared_and_shipped_ones_never_change(lab, nrel):
    curve = lab.technician.post("power-curves/", {"name": "Ours", "points": POINTS})
    assert [each["speed_mps"] for each in curve["points"]] == [3, 8, 12, 25]
    lab.customer.get(f"power-curves/{curve['id']}/", 404)
    lab.technician.patch(f"power-curves/{curve['id']}/", {"shared": True})
    lab.customer.patch(f"power-curves/{curve['id']}/", {"name": "Mine"}, 403)
    lab.admin.call("delete", f"power-curves/{nrel}/", expect=403)
    assert "Only its owner" in lab.customer.submit(
        f"/power-curves/{nrel}/edit/", {"name": "x", "air_density_kgm3": 1.2}, 400
    )


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([*POINTS, {"speed_mps": 8, "power_kw": 901}], "Point 5: the speed 8 m/s is that of point 4 too"),
        ([*POINTS, {"speed_mps": 2, "power_kw": -900}], "draws at rest"),
        ([*POINTS, {"speed_mps": -1, "power_kw": 0}], "not between 0 and 100"),
        ([*POINTS, {"speed_mps": 13, "power_kw": 2e6}], "in watts"),
        ([point | {"power_kw": 0} for point in POINTS], "above zero"),
        (POINTS[:1], "has 1"),
        ([*POINTS, {"speed_mps": "NaN", "power_kw": 0}], "valid number"),
    ],
)
def test_a_bad_curve_is_refused(lab, points, words):
    assert words in str(lab.customer.post("power-curves/", {"name": "x", "points": points}, 400)["points"])


def test_curves_upload_in_kw_or_mw_and_a_bare_number_is_a_question(lab):
    def send(text, expect=201):
        return lab.customer.post(
            "power-curves/upload/", {"name": "x", "file": upload(text)}, expect, format="multipart"
        )

    in_kw = send("Wind Speed [m/s],Power [kW],Cp [-],Thrust [kN]\n3,-4,0,1\n12,2000,0.4,9\n8,900,0.4,5")[
        "points"
    ]
    assert send("Windgeschwindigkeit (m/s);Leistung (MW)\n3;-0,004\n8;0,9\n12;2")["points"] == in_kw
    assert "Choose its unit" in send("speed,power\n3,0\n8,0.9\n12,2", 400)["file"][0]
    assert (
        "Line 4: the speed 8 m/s is that of line 3" in send("speed,power\n3,0\n8,900\n8,2000", 400)["file"][0]
    )
    form = {"name": "Mine", "air_density_kgm3": "1,225", "file": upload("v (m/s),P (MW)\n3,0\n8,0.9\n12,2")}
    assert "2,000" in lab.customer.submit("/power-curves/add/", form)


def test_a_customer_assesses_a_site_by_altitude_on_the_page(lab, nrel):
    imported(lab, [row("AN-1", 0)], release=True)
    assert f"calibration={latest(lab)}" in lab.customer.page(f"/anemometers/{lab.anemometer}/")
    form = {"calibration": latest(lab), "power_curve": nrel, "altitude_m": "1000", "temperature_c": "8,5"}
    form |= {"mean_speed_mps": "7,5", "weibull_shape": "2", "site_name": "=Ridge"}
    page = lab.customer.submit("/energy/add/", form | {"slope_per_density": "-0.004"}, 400)
    assert "Zero is never assumed" in page
    assert 'value="8,5"' in page
    assert "A worker is computing" in lab.customer.submit("/energy/add/", form | GIVEN)
    lab.work()
    done = lab.customer.get("aep-assessments/")["results"][0]
    assert done["site_air_density_kgm3"] == pytest.approx(1.1116, abs=1e-4)
    assert "'=Ridge" in lab.customer.page(f"/energy/{done['id']}/csv/")
    assert 'value="1000"' in lab.customer.page(f"/energy/add/?calibration={latest(lab)}&like={done['id']}")
    assert "Ridge" not in lab.stranger.page(f"/energy/add/?like={done['id']}")


def test_two_calibrations_are_compared_and_priced(lab, nrel):
    before, same, moved = (calibrate(lab, year, shift)["id"] for year, shift in enumerate((0, 0.01, 0.07)))
    thin = calibrate(lab, 3, air=1.1)["id"]

    def compare(after, more="", person=lab.technician, expect=200):
        return person.get(f"comparison/?before={before}&after={after}{more}", expect)

    assert [compare(each)["verdict"] for each in (same, moved, thin)] == [
        "unchanged",
        "within_tolerance",
        "out_of_tolerance",
    ]
    result = compare(thin, "&mean_speed_mps=4")
    assert round(result["energy"]["resource_assessment_percent"], 4) == -5.0866
    assert "densities differ by -0.100" in result["remarks"][0]
    lab.add("service-events", anemometer=lab.anemometer, kind="repaired", occurred_on="2016-06-01")
    assert [len(compare(each)["remarks"]) for each in (same, moved)] == [0, 1]
    page = lab.technician.page(f"/calibrations/compare/?before={before}&after={thin}&price_per_mwh=50")
    assert all(text in page for text in ("Out of tolerance", "in money a year", "14,781 MWh"))
    assert "after" in compare(before, expect=400)
    assert compare(same, person=lab.customer, expect=400).keys() == {"before", "after"}
    assert "0.0458" not in lab.customer.page(f"/calibrations/compare/?before={before}&after={thin}", 400)


def test_a_serial_number_finds_its_calibrations_and_an_unknown_one_chooses_none(lab):
    option = f'<option value="{calibrate(lab, 0)["id"]}" selected>AN-1'
    assert option in lab.technician.page("/energy/add/?serial=an-1")
    page = lab.technician.page("/energy/add/?serial=AN-9")
    assert option not in page
    assert "No instrument with this serial number" in page
    assert "No instrument with this serial number" in lab.technician.page(
        "/calibrations/compare/?serial=AN-9"
    )
    page = lab.technician.page("/calibrations/compare/?serial=AN-1&before=&after=")
    assert "Choose the two calibrations" in page
    assert "No instrument with" not in page
    assert " required" not in page  # A browser would not send the serial number while the lists are blank.


def exported(person, assessment):
    text = person.get(f"aep-assessments/{assessment['id']}/csv/").decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_without_a_sensitivity_the_turbines_own_change_is_given_and_the_rest_is_left_out(lab, nrel):
    imported(lab, [row("AN-1", 0)], release=True)
    whole = assess(lab, lab.customer, latest(lab), nrel, **GIVEN)

    done = assess(lab, lab.customer, latest(lab), nrel)

    assert done["status"] == "done"
    assert done["left_out"] == ["resource_assessment", "power_curve_test"]
    assert done["site_slope"] is None
    assert "are left out. Give dA/dρ and dB/dρ" in done["warnings"][0]
    at_7 = done["results"][3]
    assert at_7["resource_assessment_percent"] is None
    assert at_7["turbine_density_percent"] == whole["results"][3]["turbine_density_percent"]
    assert f"yields {-at_7['turbine_density_percent']:.2f} % less" in done["summary"]
    assert "Left out" in lab.customer.page(f"/energy/{done['id']}/")
    assert "NREL" in lab.customer.page("/energy/")
    assert exported(lab.customer, done)[3]["resource_assessment_percent"] == ""


def test_an_assessment_gains_its_other_effects_once_the_model_has_a_sensitivity(lab, nrel):
    first = assess(lab, lab.technician, calibrate(lab, 0)["id"], nrel)

    imported(lab, [row(f"S{unit}", t, 0, season(t)) for unit in range(3) for t in (unit / 9, 1.5, 3)])

    later = lab.technician.get(f"aep-assessments/{first['id']}/")
    assert later["left_out"] == []
    assert later["earlier_outcomes"][0]["sensitivity"] is None


def test_a_given_sensitivity_gets_no_warning_about_the_seasons(lab, nrel):
    assert assess(lab, lab.technician, calibrate(lab, 0)["id"], nrel, **GIVEN)["warnings"] == []


def test_the_export_holds_the_whole_table_of_the_page(lab, nrel):
    values = {"mean_speeds_mps": [7.3], "price_per_mwh": 50, **GIVEN}
    rows = exported(lab.technician, assess(lab, lab.technician, calibrate(lab, 0)["id"], nrel, **values))
    assert [float(each["mean_speed_mps"]) for each in rows] == [4, 5, 6, 7, 7.3, 8, 9, 10, 11]
    assert round(float(rows[0]["aep_mwh"]), 2) == 3526.13
    assert float(rows[0]["resource_assessment_money"]) == pytest.approx(-0.050866 * 3526.13 * 50, rel=1e-4)


def test_an_upgrade_computes_a_coarse_curves_assessment_again_and_keeps_the_old_figure(lab):
    points = [{"speed_mps": speed, "power_kw": power} for speed, power in ((3, 0), (12, 5000), (25, 5000))]
    curve = lab.technician.post("power-curves/", {"name": "Coarse", "points": points})["id"]
    done = assess(lab, lab.technician, calibrate(lab, 0)["id"], curve, mean_speeds_mps=[5], **GIVEN)
    outcome = AepAssessment.objects.get().outcome
    outcome["results"][0]["aep_mwh"] = 16_744
    AepAssessment.objects.update(outcome=outcome)

    with audit.write_transaction():
        SOURCES["energy"].request()
    lab.work()

    again = lab.technician.get(f"aep-assessments/{done['id']}/")
    assert again["results"][0]["aep_mwh"] == pytest.approx(10_936, rel=0.01)
    assert again["earlier_outcomes"][0]["results"][0]["aep_mwh"] == 16_744


def test_an_upgrade_leaves_an_assessment_with_the_same_figures_done_and_dated_as_it_was(lab, nrel):
    done = assess(lab, lab.technician, calibrate(lab, 0)["id"], nrel, **GIVEN)
    outcome = AepAssessment.objects.get().outcome
    del outcome["left_out"]
    AepAssessment.objects.update(outcome=outcome)
    Rejudging.objects.create()

    with audit.write_transaction():
        SOURCES["energy"].request()

    assert lab.technician.get(f"aep-assessments/{done['id']}/") == done
    lab.work()
    assert lab.technician.get(f"aep-assessments/{done['id']}/") == done
