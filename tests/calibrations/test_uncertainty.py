"""The checks and uncertainties of a run, from the tunnel's settings to the certificate's words."""

import pytest

from apps.calibrations.models import Calibration, Setup
from apps.calibrations.services import statements
from apps.certificates.documents import wording
from apps.certificates.models import Certificate
from tests import published
from tests.lab import pdf_text

BARE = published.points("reference_speed_mps", "frequency_hz")
RAMPING = {"reference_speed_sd_mps": 0.145, "sample_count": 300, "duration_s": 30}


def each_with(points, **values):
    return [point | values for point in points]


def check(result, code):
    return next(each for each in result["checks"] if each["code"] == code)


def add_line(lab, source, quantity, value):
    lab.add("budget-lines", tunnel=lab.tunnel, source=source, quantity=quantity, value=value)


def certificate_text(lab, result, **values):
    certificate = lab.certify(result, **values)
    return " ".join(pdf_text(lab.customer.get(f"certificates/{certificate['id']}/pdf/")).split())


def calibrate_voltage(lab, **values):
    """An instrument with a slope of 10 (m/s)/V."""
    model = lab.add("anemometer-models", manufacturer="Maker", name="Volt", output="voltage")
    anemometer = lab.add("anemometers", model=model, serial_number="V-1", customer=lab.owner)
    points = [{"reference_speed_mps": speed, "voltage_v": speed / 10} | values for speed in published.SPEEDS]
    add_line(lab, "Reference", "speed", 0.025)
    return lab.calibrate(points, anemometer=anemometer)


def test_a_ramp_is_not_checked_and_the_certificate_claims_no_pass(lab):
    result = lab.calibrate(each_with(published.points(), **RAMPING))
    assert check(result, "stability")["passed"] is None
    assert result["conforms"] is True

    text = certificate_text(lab, result)

    assert "passed every check" not in text
    assert "3 checks of the procedure were not made. The run passed the others." in text
    assert "stability was not checked" in text


@pytest.mark.parametrize(
    ("version", "unchecked", "words"),
    [
        (2, [], "The run passed every check of the procedure."),
        (2, ["x"], "One check of the procedure was not made. The run passed the others."),
        (1, ["x"], "The run passed every check of the procedure that could be made."),
    ],
)
def test_the_words_on_the_checks_follow_the_certificates_version(lab, version, unchecked, words):
    lab.approve(lab.calibrate())
    content = Certificate.objects.get().content | {"version": version}
    content["procedure"]["unchecked"] = unchecked
    assert words in [statement.text for statement in wording.method_notes(content)]


def test_a_given_uncertainty_of_a_voltage_counts_in_the_band_and_the_check(lab):
    result = calibrate_voltage(lab, voltage_uncertainty_v=0.03)
    assert round(result["band"][12]["expanded_uncertainty_mps"], 2) == 0.30
    assert check(result, "uncertainty")["passed"] is False
    assert result["conforms"] is False


def test_a_budget_line_on_the_voltage_gives_the_points_their_uncertainty(lab):
    add_line(lab, "Voltmeter", "output_voltage", 0.015)
    result = calibrate_voltage(lab)
    assert result["points"][0]["voltage_uncertainty_v"] == pytest.approx(0.03)
    assert check(result, "uncertainty")["passed"] is False
    page = lab.technician.page(f"/calibrations/{result['id']}/")
    budget = page.partition("Standard uncertainties of the output")[0].rpartition("Budget of the output")[2]
    assert "Voltmeter" in budget
    assert "0.1500" in budget


def test_a_line_on_the_voltage_leaves_a_pulse_output_alone(lab):
    add_line(lab, "Voltmeter", "output_voltage", 0.015)
    assert "No line acts on the reference speed yet" in lab.technician.page(f"/tunnels/{lab.tunnel}/")
    add_line(lab, "Reference", "speed", 0.025)
    result = lab.calibrate(BARE)
    assert result["points"][0]["frequency_uncertainty_hz"] is None
    assert "Voltmeter" not in lab.technician.page(f"/calibrations/{result['id']}/")


def test_overspeeding_counts_in_percent_of_the_speed(lab):
    add_line(lab, "Reference", "speed", 0.03)
    add_line(lab, "Turbulence", "overspeeding", 0.4)
    assert lab.calibrate(BARE)["points"][3]["budget_mps"] == pytest.approx([0.03, 0.004 * 9.994])


def test_three_samples_widen_the_uncertainty_and_the_certificate_says_so(lab):
    add_line(lab, "Reference", "speed", 0.00001)
    result = lab.calibrate(each_with(BARE, reference_speed_sd_mps=0.02, sample_count=3))
    assert result["points"][0]["reference_uncertainty_mps"] == pytest.approx(4.3027 * 0.02 / 3**0.5, rel=1e-4)
    assert "Factor for few samples" in lab.technician.page(f"/calibrations/{result['id']}/")
    assert "widened by Student" in certificate_text(lab, result)


def test_the_tunnels_time_scale_is_frozen_with_the_run(lab):
    add_line(lab, "Reference", "speed", 0.025)
    first = lab.calibrate(each_with(BARE, reference_speed_sd_mps=0.0967, sample_count=3000, duration_s=30))
    assert "may be too small" in first["warnings"][0]
    assert "flow_time_scale_s" not in Setup.objects.get().content["tunnel"]

    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"flow_time_scale_s": 1})
    lab.technician.post(f"runs/{first['run']}/reevaluate/", {"reason": "Time scale measured."}, 200)

    second = lab.result_of(first["run"])
    assert second["points"][3]["reference_uncertainty_mps"] == pytest.approx(0.071, abs=0.002)
    assert second["warnings"] == []
    assert lab.admin.get(f"calibrations/{first['id']}/")["points"] == first["points"]


def test_a_given_uncertainty_just_below_the_floor_cannot_be_certified(lab):
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"uncertainty_floor_mps": 0.1049})
    result = lab.calibrate(each_with(BARE, reference_uncertainty_mps=0.10))
    assert "accredited floor" in lab.approve(result, 409)["detail"]


def as_stored_earlier(result, **changed_checks):
    """Gives a result the keys and the verdicts that the earlier rules stored."""
    stored = Calibration.objects.get(pk=result["id"])
    points = [{key: value for key, value in point.items() if key != "widening"} for point in stored.points]
    checks = [each | changed_checks.get(each["code"], {}) for each in stored.checks]
    rows = Calibration.objects.filter(pk=stored.pk)
    rows.update(points=points, checks=checks, conforms=True, uncertainty_problem="")
    return rows.get()


def test_an_earlier_pass_on_a_standard_deviation_is_certified_as_not_checked(lab):
    result = lab.calibrate(each_with(published.points(), **RAMPING))
    message = f"Two successive means differ by 0.017 m/s at most ({statements.ESTIMATED})."
    as_stored_earlier(result, stability={"passed": True, "message": message})

    cautions = lab.signatory.get(f"calibrations/{result['id']}/")["cautions"]

    assert any("An earlier release made this result" in caution for caution in cautions)
    assert "only estimated from a standard deviation" in certificate_text(lab, result)


def test_an_earlier_pass_that_left_out_the_output_needs_a_deviation_note(lab):
    result = calibrate_voltage(lab, voltage_uncertainty_v=0.03)
    as_stored_earlier(result, uncertainty={"passed": True})

    assert "at 10 m/s is 0.1521 m/s" in lab.approve(result, 400)["deviation_note"][0]
    assert "passed every check" not in certificate_text(lab, result, deviation_note="The meter is coarse.")


def test_an_earlier_uncertainty_below_the_floor_is_a_finding(lab):
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"uncertainty_floor_mps": 0.1049})
    earlier = as_stored_earlier(lab.calibrate(each_with(BARE, reference_uncertainty_mps=0.10)))
    (failed,) = [each for each in statements.checks(earlier) if each["passed"] is False]
    assert "below the tunnel's accredited floor" in failed["message"]


def test_a_sound_earlier_result_has_no_finding(lab):
    lab.admin.patch(
        f"tunnels/{lab.tunnel}/", {"uncertainty_floor_mps": 0.05, "uncertainty_floor_percent": 0.5}
    )
    earlier = as_stored_earlier(lab.calibrate())
    assert statements.checks(earlier) == earlier.checks
