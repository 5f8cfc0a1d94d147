from tests.trends.lab import calibrate, degradation


def test_a_tunnels_drift_warns_on_its_runs_and_is_not_blamed_on_the_instrument(lab):
    reference = lab.add("anemometers", model=lab.model, serial_number="REF", customer=lab.other)
    page = lab.technician.submit(
        "/tunnels/references/add/", {"tunnel": lab.tunnel, "anemometer": "ref", "since": "2015-01-01"}
    )
    assert "REF" in page
    for years in (0, 2.5):
        calibrate(lab, years, anemometer=reference)
    before = [calibrate(lab, years) for years in (0.1, 1, 2)][-1]
    doubted = calibrate(lab, 3, 0.15, mounting_diameter_mm=34)
    assert degradation(lab)["status"] == "out_of_tolerance"

    failed = calibrate(lab, 3.1, 0.15, anemometer=reference)
    report, control = degradation(lab), lab.technician.get(f"tunnels/{lab.tunnel}/control-chart/")
    assert (control["up_to_date"], control["in_control"], control["doubts"][0]["until"]) == (
        True,
        False,
        None,
    )
    assert report["status"] == "insufficient_data"
    assert [each["tunnel_in_doubt"] for each in report["history"]] == [False, False, False, True]
    assert "out of control" in lab.technician.get(f"calibrations/{doubted['id']}/")["warnings"][-1]
    assert lab.technician.get(f"calibrations/{before['id']}/")["warnings"] == before["warnings"]
    for address in (
        "/",
        f"/tunnels/{lab.tunnel}/",
        f"/runs/{doubted['run']}/",
        f"/calibrations/{doubted['id']}/approve/",
    ):
        assert "out of control" in lab.signatory.page(address)
    assert "None was approved" in lab.signatory.submit("/review/", {"calibrations": doubted["id"]}, 409)

    lab.signatory.post(f"calibrations/{failed['id']}/reject/", {"reason": "Badly mounted."}, 200)
    assert not lab.technician.get(f"anemometers/{lab.anemometer}/degradation/")["up_to_date"]
    assert degradation(lab)["status"] == "out_of_tolerance"
