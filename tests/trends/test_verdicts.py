"""What the routes and pages say of histories that a straight line would misjudge."""

import pytest

from apps.trends import charts
from apps.trends.models import TunnelDoubt
from tests.anemometry.ageing.histories import OFFSET, SLOPE, moment, season
from tests.trends.lab import HEADING, calibrate, degradation, imported, points_for, row


def page_of(lab, person=None):
    return (person or lab.technician).page(f"/anemometers/{lab.anemometer}/")


def yearly_rows(*shifts):
    return [row("AN-1", year, shift) for year, shift in enumerate(shifts)]


def seasons_alone():
    return [row("AN-1", years, air=1.2 + 1.2 * (season(years) - 1.2)) for years in (0, 1.1, 2.2, 3.3, 4.4)]


def others_of_the_model(count=3):
    years = (0, 0.5, 1.25, 2, 2.4)
    return [row(f"OTHER-{unit}", each, air=season(each)) for unit in range(count) for each in years]


def test_a_step_in_thinner_air_is_out_of_tolerance_and_gives_assessments_no_sensitivity(lab):
    rows = [*yearly_rows(0, 0, 0), f"AN-1,{moment(3).date()},{SLOPE},{OFFSET + 0.15},1.17"]
    imported(lab, rows)
    report = degradation(lab)
    assert report["status"] == "out_of_tolerance"
    assert report["conclusive"]
    assert degradation(lab, part="density-sensitivity")["slope_per_density"] is None
    asked = {
        "calibration": report["history"][-1]["calibration"],
        "power_curve": lab.technician.get("power-curves/")["results"][0]["id"],
        "site_air_density_kgm3": 1.1,
    }
    address = f"aep-assessments/{lab.technician.post('aep-assessments/', asked)['id']}/"
    lab.work()
    assessment = lab.technician.get(address)
    assert assessment["left_out"]
    assert assessment["results"][0]["resource_assessment_percent"] is None


def test_results_that_disagree_are_not_conclusive(lab):
    imported(lab, yearly_rows(0, 0.3, 0.02))
    report = degradation(lab)
    assert report["status"] == "insufficient_data"
    assert report["conclusive"] is False
    assert "The results disagree" in page_of(lab)


def test_a_step_has_its_dates_and_no_rate_of_wear_on_the_page(lab):
    imported(lab, yearly_rows(0, 0, 0, 0.06, 0.06, 0.06))
    assert degradation(lab)["step"]["first_after_on"] == str(moment(3).date())
    page = page_of(lab)
    assert "Step first seen" in page
    assert "Drift at 10 m/s" not in page


def test_an_outlier_is_named_in_the_report_and_marked_in_the_export(lab):
    imported(lab, yearly_rows(0, 0.015, 0.11, 0.045, 0.06, 0.075))
    report = degradation(lab)
    assert report["outliers"] == [report["history"][2]["calibration"]]
    lines = lab.technician.page(f"/anemometers/{lab.anemometer}/history/").splitlines()
    assert [line[:10] for line in lines if "Outlier" in line] == [str(moment(2).date())]


def test_a_shift_within_another_labs_uncertainty_is_shown_as_not_conclusive_everywhere(lab):
    rows = [f"{row('AN-1', 0)},Elsewhere", f"{row('AN-1', 1, 0.11)},", f"{row('AN-1', 2, 0.11)},"]
    imported(lab, rows, release=True, heading=f"{HEADING},Laboratory")
    assert degradation(lab, lab.customer)["conclusive"] is False
    assert lab.technician.get("fleet/?conclusive=false")["results"][0]["conclusive"] is False
    assert lab.technician.get("fleet/?conclusive=true")["results"] == []
    for page in (page_of(lab), page_of(lab, lab.customer), lab.technician.page("/fleet/")):
        assert "Not conclusive" in page


def test_a_trend_follows_its_models_sensitivity_when_that_comes_and_goes(lab):
    imported(lab, seasons_alone())
    assert degradation(lab)["status"] == "out_of_tolerance"
    assert not degradation(lab)["conclusive"]

    source = imported(lab, others_of_the_model(), customer=lab.other)
    assert degradation(lab)["status"] == "stable"
    assert degradation(lab)["density_corrected_by"] == "model"
    assert "with the model" in page_of(lab)

    lab.signatory.post(f"history-imports/{source['id']}/reject/", {"reason": "Wrong file."}, 200)
    assert degradation(lab)["status"] == "out_of_tolerance"


def test_a_customers_trend_is_corrected_only_with_released_results(lab):
    imported(lab, seasons_alone(), release=True)
    source = imported(lab, others_of_the_model(), customer=lab.other)
    assert not degradation(lab, lab.customer)["density_corrected"]
    lab.signatory.post(f"history-imports/{source['id']}/release/", expect=200)
    assert degradation(lab, lab.customer)["status"] == "stable"


def test_a_models_reason_gives_a_customer_no_day_of_anothers_calibration(lab):
    outlier = row("OTHER-0", 1.6, 0.2, season(1.6))
    imported(lab, [*others_of_the_model(), outlier], release=True, customer=lab.other)
    pooled = lab.customer.get(f"anemometer-models/{lab.model}/density-sensitivity/")
    assert pooled["calibration_count"] == 15
    assert str(moment(1.6).date()) not in pooled["reason"]


def test_a_trend_in_varied_air_is_not_up_to_date_while_its_model_is_not(lab):
    imported(lab, seasons_alone())
    other = lab.add("anemometers", model=lab.model, serial_number="OTHER", customer=lab.other)
    lab.add("service-events", anemometer=other, kind="stored", occurred_on="2016-01-01")
    assert not lab.technician.get(f"anemometers/{lab.anemometer}/degradation/")["up_to_date"]


def test_a_long_history_is_whole_over_rest_and_thinned_in_the_charts(lab, monkeypatch):
    monkeypatch.setattr(charts, "MOST_CHARTED", 10)
    imported(lab, [row("AN-1", week / 52, 0.09 if week == 13 else 0) for week in range(40)])
    report = degradation(lab)
    assert len(report["history"]) == 40
    drawn = charts.shift_chart(report, []).traces[0]["x"]
    assert [day for day in drawn if day] == [
        report["history"][week]["performed_on"] for week in sorted({*range(0, 40, 4), 13, 39})
    ]


@pytest.fixture
def reference(lab):
    reference = lab.add("anemometers", model=lab.model, serial_number="REF", customer=lab.other)
    lab.add("reference-anemometers", tunnel=lab.tunnel, anemometer=reference, since="2015-01-01")
    return reference


def reference_runs(lab, reference, *shifts):
    return [calibrate(lab, month / 12, shift, anemometer=reference) for month, shift in enumerate(shifts)]


def test_a_first_reference_run_that_was_off_ends_the_doubt_that_it_caused(lab, reference):
    first, *_ = reference_runs(lab, reference, 0.08, 0, 0, 0, 0)
    doubt = TunnelDoubt.objects.get()
    assert doubt.stands
    assert doubt.until == moment(1 / 12)
    assert doubt.evidence[0]["calibration"] == first["id"]
    assert lab.technician.get(f"tunnels/{lab.tunnel}/control-chart/")["in_control"]
    assert lab.approve(calibrate(lab, 0.3, mounting_diameter_mm=34))["number"]


def test_a_large_jump_after_the_first_reference_run_stays_open_for_a_signatory(lab, reference):
    reference_runs(lab, reference, 0, 0.2, 0.2, 0.2, 0.2)
    assert TunnelDoubt.objects.get().until is None


def test_rejecting_a_good_reference_run_does_not_end_a_doubt(lab, reference):
    first, *_ = reference_runs(lab, reference, 0, 0, 0.08, 0.08, 0.08)
    lab.signatory.post(f"calibrations/{first['id']}/reject/", {"reason": "Mistake."}, 200)
    lab.work()
    assert TunnelDoubt.objects.earliest("pk").until is None


def test_a_tilt_raises_a_doubt_that_names_it(lab, reference):
    reference_runs(lab, reference, 0, 0)
    points = points_for()
    for point in points:
        point["reference_speed_mps"] += 0.015 * (point["reference_speed_mps"] - 10)
    lab.calibrate(points, anemometer=reference, performed_at=moment(1).isoformat())
    (doubt,) = lab.technician.get("tunnel-doubts/")["results"]
    assert doubt["evidence"][0]["tilt_mps"] == pytest.approx(0.09)
    assert "Tilt: beyond the limits" in lab.technician.page(f"/tunnels/doubts/{doubt['id']}/")
    assert "Tilt: beyond the limits" in lab.technician.page(f"/tunnels/{lab.tunnel}/")


def test_a_quiet_chart_does_not_turn_an_instruments_noise_into_drift(lab, reference):
    imported(lab, [row("REF", month / 12, 0.002 * (-1) ** month) for month in range(12)], customer=lab.other)
    imported(lab, yearly_rows(0, 0.01, 0.02))
    assert lab.technician.get(f"tunnels/{lab.tunnel}/control-chart/")["reproducibility_mps"] == 0.003
    assert degradation(lab)["status"] == "stable"
