import pytest

from apps.core import jobs
from apps.core.models import Job
from apps.trends.services import refreshing
from tests.anemometry.ageing.histories import OFFSET_PER_DENSITY, SLOPE_PER_DENSITY, moment, season
from tests.trends.lab import calibrate, degradation, imported, row


def ids(report):
    return [each["calibration"] for each in report["history"]]


def test_an_instrument_without_results_has_too_little_data(lab):
    report = degradation(lab, lab.customer)
    assert report["status"] == "insufficient_data"
    assert report["history"] == []
    assert report["drift_mps_per_year"] is None
    assert degradation(lab, part="density-sensitivity")["slope_per_density"] is None
    assert "No instrument of this model" in lab.technician.page(f"/fleet/models/{lab.model}/")


def test_results_count_in_the_order_of_their_dates_until_they_are_rejected(lab):
    results = {year: calibrate(lab, year, 0.02 * year) for year in (3, 1, 0, 2)}
    report = degradation(lab)
    assert report["status"] == "drifting"
    assert ids(report) == [results[year]["id"] for year in range(4)]
    assert [each["shift_mps"] for each in report["history"]] == pytest.approx([0, 0.02, 0.04, 0.06])
    assert report["drift_mps_per_year"] == pytest.approx(0.02)
    assert report["crossing"]["expected_on"] == str(moment(5).date())
    page = lab.technician.page(f"/anemometers/{lab.anemometer}/")
    assert all(
        text in page for text in ("Drifting", "Leaves the tolerance", "Jan 2020", "Offset B over time")
    )
    assert "AN-1" in lab.technician.page("/fleet/?needs=changing")
    assert "Drifting or out of tolerance" in lab.technician.page("/")
    assert lab.technician.get("fleet/?status=drifting")["results"][0]["serial_number"] == "AN-1"
    assert lab.technician.page(f"/anemometers/{lab.anemometer}/history/").count("\n") == 5

    lab.signatory.post(f"calibrations/{results[0]['id']}/reject/", {"reason": "Wrong instrument."}, 200)
    assert [each["shift_mps"] for each in degradation(lab)["history"]] == pytest.approx(
        [0, 0.02, 0.04], abs=1e-4
    )


def test_it_is_not_up_to_date_from_the_accepted_run_until_the_worker_has_followed(lab):
    def current():
        return [
            lab.technician.get(f"anemometers/{lab.anemometer}/{part}/")["up_to_date"]
            for part in ("degradation", "density-sensitivity")
        ]

    lab.technician.post("runs/", lab.run_body())
    assert current() == [False, False]
    jobs.run(Job.objects.get().pk)
    assert current() == [False, False]
    lab.work()
    assert current() == [True, True]


def test_input_that_comes_while_the_worker_computes_is_not_lost(lab, monkeypatch):
    first = calibrate(lab, 0)
    lab.technician.post(
        "service-events/", {"anemometer": lab.anemometer, "kind": "stored", "occurred_on": "2016-01-01"}
    )
    real = refreshing._trend

    def interrupted(*arguments):
        monkeypatch.undo()
        lab.signatory.post(f"calibrations/{first['id']}/reject/", {"reason": "x"}, 200)
        return real(*arguments)

    monkeypatch.setattr(refreshing, "_trend", interrupted)
    assert degradation(lab)["history"] == []


def test_a_customer_sees_released_results_only_and_a_corrected_run_counts_once(lab):
    first, second, third = (calibrate(lab, year, 0.07 * year, mounting_diameter_mm=34) for year in range(3))
    lab.certify(first)
    certificate = lab.certify(second)
    assert degradation(lab)["status"] == "out_of_tolerance"
    assert ids(degradation(lab, lab.customer)) == [first["id"], second["id"]]
    for address in ("/", f"/anemometers/{lab.anemometer}/", f"/anemometers/{lab.anemometer}/history/"):
        page = lab.customer.page(address)
        assert "Out of tolerance" not in page
        assert third["performed_on"] not in page

    lab.technician.patch(f"runs/{second['run']}/points/1/", {"excluded": True, "reason": "Unsteady."})
    corrected = lab.result_of(second["run"])
    assert ids(degradation(lab)) == [first["id"], corrected["id"], third["id"]]
    assert ids(degradation(lab, lab.customer)) == [first["id"], second["id"]]

    lab.certify(third)
    assert "Out of tolerance" in lab.customer.page("/")
    lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "Wrong."}, 200)
    assert ids(degradation(lab, lab.customer)) == [first["id"], third["id"]]


def test_a_buyer_gets_neither_the_sellers_results_nor_their_notes(lab):
    imported(lab, [row("AN-1", year, 0.03 * year) for year in range(3)], release=True)
    event = lab.add(
        "service-events",
        anemometer=lab.anemometer,
        kind="deployed",
        occurred_on="2016-01-01",
        notes="Secret site",
    )
    assert degradation(lab, lab.customer)["status"] == "drifting"
    assert "Secret site" in lab.customer.page(f"/anemometers/{lab.anemometer}/")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    assert lab.stranger.get(f"anemometers/{lab.anemometer}/degradation/")["history"] == []
    assert degradation(lab, lab.stranger)["history"] == []
    assert "Secret site" not in lab.stranger.page(f"/anemometers/{lab.anemometer}/")
    lab.stranger.get(f"service-events/{event}/", 404)
    lab.customer.get(f"anemometers/{lab.anemometer}/degradation/", 404)


def test_a_service_starts_a_period_and_the_marks_say_on_which_side(lab):
    calibrate(lab, 0)
    found = calibrate(lab, 2, 0.2)
    left = calibrate(lab, 2, stage="as_left", mounting_diameter_mm=34)
    lab.certify(left)
    form = {"anemometer": "AN-1", "kind": "bearings_changed", "occurred_on": found["performed_on"]}
    assert "Bearings changed" in lab.technician.submit("/events/add/", form)
    assert ids(degradation(lab)) == [found["id"], left["id"]]
    assert "As found" in lab.technician.submit(f"/calibrations/{found['id']}/stage/", {"stage": "as_found"})
    report = degradation(lab)
    assert ids(report) == [left["id"]]
    assert report["cause"] == "bearings_changed"
    assert report["earlier_periods"][0]["status"] == "out_of_tolerance"
    assert "Serviced since" not in lab.customer.page("/")

    later = lab.add("service-events", anemometer=lab.anemometer, kind="repaired", occurred_on="2020-01-01")
    assert degradation(lab)["history"] == []
    assert "Serviced since" in lab.customer.page("/")
    assert "since the last service" in lab.technician.page(f"/anemometers/{lab.anemometer}/")
    lab.technician.call("delete", f"service-events/{later}/", expect=204)
    assert ids(degradation(lab)) == [left["id"]]


def test_a_recorded_change_of_rotor_fits_the_new_one(lab):
    old, new = (lab.add("rotors", serial_number=name) for name in "AB")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": old})
    calibrate(lab, 1)
    event = {"anemometer": lab.anemometer, "kind": "rotor_changed", "rotor": new}
    for day, fitted in (("2015-06-01", old), ("2017-01-01", new)):
        lab.technician.post("service-events/", event | {"occurred_on": day})
        assert lab.admin.get(f"anemometers/{lab.anemometer}/")["rotor"] == fitted
    assert (
        "future"
        in lab.technician.post("service-events/", event | {"occurred_on": "2999-01-01"}, 400)["occurred_on"][
            0
        ]
    )
    assert "rotor" in lab.technician.post(
        "service-events/", event | {"kind": "stored", "occurred_on": "2017-01-01"}, 400
    )


def test_two_instruments_with_one_serial_number_are_told_apart(lab):
    other_model = lab.add(
        "anemometer-models", manufacturer="Other", name="Cup (new)", pulses_per_revolution=2
    )
    twin = lab.add("anemometers", model=other_model, serial_number="AN-1", customer=lab.other)
    form = {"anemometer": "AN-1", "kind": "stored", "occurred_on": "2020-01-01"}
    assert "Several models" in lab.technician.submit("/events/add/", form, 400)
    assert "AN-1 (Other Cup (new))" in lab.technician.page(f"/events/add/?anemometer={twin}")
    lab.technician.submit("/events/add/", form | {"anemometer": "AN-1 (Other Cup (new))"})
    assert lab.technician.get("service-events/")["results"][0]["anemometer"] == twin


def test_settings_and_intervals_reach_every_instrument(lab):
    imported(lab, [row("AN-1", 0), row("AN-1", 1, 0.07)])
    lab.admin.submit("/laboratory/trends/", lab.admin.get("trend-settings/") | {"tolerance_mps": "0,05"})
    assert degradation(lab)["status"] == "out_of_tolerance"
    lab.admin.patch("trend-settings/", {"tolerance_mps": 0.08})
    lab.admin.patch(f"customers/{lab.owner}/", {"recalibration_months": 12})
    assert degradation(lab)["status"] == "insufficient_data"
    assert "2017-01-15" in lab.technician.page("/fleet/?needs=overdue")


def test_seasons_in_real_runs_give_the_sensitivity_and_no_drift(lab):
    for years in (0, 0.5, 1.25, 2, 2.4):
        calibrate(lab, years, air=season(years))
    found = degradation(lab, part="density-sensitivity")
    report = degradation(lab)
    assert found["status"] == "estimated"
    assert found["slope_per_density"] == pytest.approx(SLOPE_PER_DENSITY)
    assert found["offset_per_density"] == pytest.approx(OFFSET_PER_DENSITY)
    assert report["status"] == "stable"
    assert report["density_corrected"] is True
    assert report["history"][1]["shift_mps"] > 0.1
    assert report["history"][1]["corrected_shift_mps"] == pytest.approx(0, abs=1e-6)
    assert "with ageing taken out" in lab.technician.page(f"/anemometers/{lab.anemometer}/")
    assert degradation(lab, lab.customer, part="density-sensitivity")["status"] == "insufficient_data"


def test_one_instrument_in_different_air_does_not_pass_for_its_model_with_customers(lab):
    rows = [row("ONE", t, air=season(t)) for t in (0, 0.5, 1.25, 2, 2.4)]
    rows += [row(serial, year) for serial in "ABC" for year in (0, 1)]
    imported(lab, rows, release=True, customer=lab.other)
    address = f"anemometer-models/{lab.model}/density-sensitivity/"
    assert lab.technician.get(address)["instrument_count"] == 1
    assert lab.customer.get(address)["slope_per_density"] is None


def test_a_model_pools_its_instruments_but_shows_a_customer_no_other_ones(lab):
    def pooled(person):
        return person.get(f"anemometer-models/{lab.model}/density-sensitivity/")

    rows = [
        row(f"<b>{unit}", t, 0.01 * unit, season(t)) for unit in range(4) for t in (unit / 9, 1.5 + unit, 6)
    ]
    source = imported(lab, rows, customer=lab.other)
    assert pooled(lab.technician)["offset_per_density"] == pytest.approx(OFFSET_PER_DENSITY, rel=0.01)
    assert pooled(lab.customer)["status"] == "insufficient_data"
    lab.signatory.post(f"history-imports/{source['id']}/release/", expect=200)
    assert not pooled(lab.customer)["up_to_date"]
    lab.work()
    assert pooled(lab.customer)["status"] == "estimated"
    assert pooled(lab.customer)["points"] == []

    for unit in lab.admin.get(f"anemometers/?customer={lab.other}")["results"]:
        lab.add("service-events", anemometer=unit["id"], kind="deployed", occurred_on="2015-01-01")
    lab.work()
    fleet = lab.technician.get(f"anemometer-models/{lab.model}/fleet/")
    assert len(fleet["instruments"]) == 4
    assert fleet["exposures"][0]["field_months"] == pytest.approx(70, abs=4)
    page = lab.technician.page(f"/fleet/models/{lab.model}/")
    assert "In the field, m/s a month" in page
    assert "<b>0" not in page
