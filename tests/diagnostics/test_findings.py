"""A finding follows the rotor until something clears it, and nothing clears it silently."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.calibrations.models import Calibration
from apps.calibrations.services import review
from apps.diagnostics.services import approval, findings
from apps.instruments.models import Anemometer
from tests.diagnostics.recordings import edges, send
from tests.diagnostics.test_verdicts import act, judged, visit
from tests.lab import pdf_text

DAMAGED = edges(0.03)
SOUND = edges()
WIDE_LIMITS = {"suspect_percent": 5, "damaged_percent": 6}


def next_run(lab, year=2022, **values):
    return lab.calibrate(performed_at=f"{year}-03-01T10:00Z", **values)


def concerns(result):
    return " ".join(review.concerns(Calibration.objects.get(pk=result["id"])))


def cautions(result):
    return " ".join(review.cautions(Calibration.objects.get(pk=result["id"])))


def service(lab, kind="repaired", day="2021-01-01", by=None, **values):
    event = {"anemometer": lab.anemometer, "kind": kind, "occurred_on": day} | values
    return (by or lab.technician).post("service-events/", event)["id"]


def reject(lab, result, by=None):
    (by or lab.admin).post(f"calibrations/{result['id']}/reject/", {"reason": "A gust."}, 200)
    lab.work()


def set_aside(lab, result, by):
    signal = lab.admin.get(f"signals/?run={result['run']}")["results"][-1]
    by.post(f"signals/{signal['id']}/set-aside/", {"reason": "Another file."}, 200)
    lab.work()


def second_body(lab, **values):
    return lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner, **values)


def told(person, lab):
    return findings.of_instruments(person.user, Anemometer.objects.all()).get(lab.anemometer)


@pytest.fixture
def damaged(lab):
    return visit(lab, 2020, DAMAGED)


@pytest.fixture
def rotor(lab):
    rotor = lab.add("rotors", serial_number="R-1")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotor})
    return rotor


def test_a_run_whose_signals_wait_needs_a_note_and_stays_out_of_a_batch(lab):
    result = lab.calibrate()
    send(lab, result["run"], DAMAGED)
    lab.signatory.post("calibrations/approve/", {"calibrations": [result["id"]]}, 409)
    assert "no result" in lab.approve(result, 400)["deviation_note"][0]
    certificate = lab.certify(result, deviation_note="The customer cannot wait.")
    assert "Rotor check: no result" in pdf_text(lab.admin.get(f"certificates/{certificate['id']}/pdf/"))


def test_a_run_needs_a_note_while_an_earlier_runs_signals_wait(lab):
    earlier = next_run(lab, 2020)
    later = next_run(lab)
    send(lab, earlier["run"], DAMAGED)
    lab.approve(later, 400)


def test_a_run_needs_no_note_while_a_later_runs_signals_wait(lab):
    earlier = visit(lab, 2020, SOUND)
    send(lab, next_run(lab)["run"], SOUND)
    lab.approve(earlier)


def test_a_verdict_that_is_out_of_date_is_no_result(lab):
    result = visit(lab, 2020, SOUND)
    act(lab, result, "judge-again")
    assert "no result" in concerns(result)


def test_a_waiting_job_that_will_change_nothing_calls_for_no_note(lab, damaged):
    act(lab, damaged, "ruling", verdict="healthy")
    lab.approve(damaged)


def test_a_failed_signal_needs_a_note_until_it_is_replaced(lab):
    result = visit(lab, 2020, "no numbers")
    assert "no result at 10 m/s" in lab.approve(result, 400)["deviation_note"][0]
    send(lab, result["run"], SOUND)
    lab.work()
    lab.approve(result)


def test_the_next_run_of_a_damaged_rotor_needs_a_note_that_the_certificate_prints(lab, damaged):
    result = next_run(lab)
    assert "2020-03-01" in lab.approve(result, 400)["deviation_note"][0]
    lab.signatory.submit(f"/calibrations/{result['id']}/approve/", expect=400)
    lab.signatory.post("calibrations/approve/", {"calibrations": [result["id"]]}, 409)
    assert "which still stands" in lab.technician.page(f"/runs/{result['run']}/")
    certificate = lab.certify(result, deviation_note="As found.")
    text = pdf_text(lab.customer.get(f"certificates/{certificate['id']}/pdf/"))
    assert "Rotor check: damaged before this calibration" in text
    assert told(lab.customer, lab).verdict == "damaged"


def test_a_finding_follows_to_a_run_with_the_same_time(lab, damaged):
    assert "damaged" in concerns(next_run(lab, 2020))


def test_a_finding_follows_its_rotor_onto_another_body_and_leaves_the_first(lab, rotor, damaged):
    other = second_body(lab, rotor=rotor)
    assert "damaged" in concerns(next_run(lab, anemometer=other, rotor=rotor))
    assert list(findings.of_instruments(lab.admin.user, Anemometer.objects.all())) == [other]


def test_giving_the_rotor_a_serial_number_clears_nothing(lab, damaged):
    assert "damaged" in concerns(next_run(lab, rotor=lab.add("rotors", serial_number="R-1")))


def test_leaving_out_the_rotor_clears_nothing(lab, rotor, damaged):
    assert "damaged" in concerns(next_run(lab, rotor=None))


def test_a_run_with_another_rotor_needs_no_note_but_the_signatory_is_told(lab, rotor, damaged):
    result = next_run(lab, rotor=lab.add("rotors", serial_number="R-2"))
    assert "That was rotor R-1" in cautions(result)
    lab.approve(result)


@pytest.mark.parametrize("kind", ["repaired", "rotor_changed"])
def test_a_service_clears_the_finding_and_the_signatory_reads_who_recorded_it(lab, damaged, kind):
    service(lab, kind)
    result = next_run(lab)
    assert "on 2021-01-01 is recorded. On record: technician created the service event" in cautions(result)
    assert told(lab.admin, lab) is None
    lab.approve(result)


@pytest.mark.parametrize(
    ("kind", "day"),
    [("repaired", "2020-02-28"), ("repaired", "2022-03-02"), ("bearings_changed", "2021-01-01")],
)
def test_a_service_of_another_time_or_kind_clears_nothing(lab, damaged, kind, day):
    service(lab, kind, day)
    assert "damaged" in concerns(next_run(lab))


@pytest.mark.parametrize(("stage", "stands"), [("as_found", False), ("as_left", True), ("", False)])
def test_a_service_on_the_day_of_the_finding_counts_unless_it_came_first(lab, stage, stands):
    visit(lab, 2020, DAMAGED, stage=stage)
    service(lab, day="2020-03-01")
    assert bool(concerns(next_run(lab))) == stands


def test_a_named_rotor_keeps_its_finding_through_a_change_of_rotor(lab, rotor, damaged):
    service(lab, "rotor_changed")
    assert "damaged" in concerns(next_run(lab, rotor=rotor))


def test_repairing_a_body_does_nothing_for_the_rotor_that_has_left_it(lab, rotor, damaged):
    service(lab, "rotor_changed", "2020-06-01", rotor=lab.add("rotors", serial_number="R-2"))
    service(lab)
    assert "damaged" in concerns(next_run(lab, anemometer=second_body(lab), rotor=rotor))


def test_a_repair_clears_the_named_rotor_that_was_fitted(lab, rotor, damaged):
    service(lab)
    assert concerns(next_run(lab)) == ""


def test_deleting_the_service_brings_the_finding_back(lab, damaged):
    event = service(lab)
    result = next_run(lab)
    certificate = lab.certify(result)
    lab.technician.call("delete", f"service-events/{event}/", expect=204)
    assert told(lab.customer, lab).verdict == "damaged"
    assert "damaged before this calibration" in lab.signatory.page(f"/certificates/{certificate['id']}/")


def test_rejecting_the_damaged_run_clears_nothing(lab, damaged):
    reject(lab, damaged)
    assert "damaged" in concerns(next_run(lab))


def test_abandoning_the_damaged_run_clears_nothing(lab):
    run = lab.machine.post("runs/", lab.run_body([], complete=False))["id"]
    send(lab, run, DAMAGED)
    lab.work()
    lab.technician.post(f"runs/{run}/abandon/", {"reason": "It shakes."}, 200)
    assert "damaged" in concerns(lab.calibrate())
    assert "Rotors that need attention" in lab.technician.page("/")


def test_a_later_healthy_check_clears_the_finding_until_its_run_is_rejected(lab, damaged):
    healthy = visit(lab, 2021, SOUND)
    result = next_run(lab)
    assert concerns(healthy) == ""
    assert "The check of 2021-03-01 judged it healthy" in cautions(result)
    reject(lab, healthy)
    assert "damaged" in concerns(result)


def test_a_later_check_that_is_not_assessable_clears_nothing(lab, damaged):
    result = visit(lab, 2021, edges(turns=8))
    assert judged(lab, result)[0] == "not_assessable"
    assert "damaged" in concerns(result)


def test_a_healthy_check_does_not_clear_damage_that_only_a_person_saw(lab):
    act(lab, visit(lab, 2020, SOUND), "ruling", verdict="damaged")
    assert "damaged" in concerns(visit(lab, 2021, SOUND))


def test_the_same_damage_under_wider_limits_clears_nothing(lab, damaged):
    lab.add("harmonic-limits", model=lab.model, **WIDE_LIMITS)
    result = visit(lab, 2021, DAMAGED)
    assert judged(lab, result)[0] == "healthy"
    assert "damaged" in concerns(result)


def test_wider_limits_do_not_reach_a_finding_that_is_judged_for_another_cause(lab, damaged):
    lab.add("harmonic-limits", model=lab.model, **WIDE_LIMITS)
    send(lab, damaged["run"], DAMAGED, speed=11)
    assert judged(lab, damaged)[0] == "damaged"


def test_a_run_dated_before_the_finding_gets_a_caution_and_no_note(lab, damaged):
    result = next_run(lab, 2019)
    assert "found damaged later" in cautions(result)
    lab.approve(result)


def test_a_suspect_rotor_follows_as_a_caution(lab):
    assert "Rotor check: suspect" in cautions(visit(lab, 2020, edges(0.012)))
    result = next_run(lab)
    assert "stands as suspect" in cautions(result)
    lab.approve(result)


def overrule(lab, damaged, person):
    act(lab, damaged, "ruling", person=person, verdict="healthy")


def replace_the_signal(lab, damaged, person):
    send(lab, damaged["run"], SOUND, by=person)


def judge_under_wider_limits(lab, damaged, person):
    lab.add("harmonic-limits", model=lab.model, **WIDE_LIMITS)
    act(lab, damaged, "judge-again", person=person)


def widen_the_limits(lab, damaged, person):
    person.post("harmonic-limits/", {"model": lab.model} | WIDE_LIMITS)
    act(lab, damaged, "judge-again")


def move_to_another_body(lab, damaged, person):
    person.patch(f"runs/{damaged['run']}/", {"anemometer": second_body(lab), "reason": "Mixed up."})


def date_it_later(lab, damaged, person):
    person.patch(f"runs/{damaged['run']}/", {"performed_at": "2023-01-01T10:00Z", "reason": "Mixed up."})


def record_a_repair(lab, damaged, person):
    service(lab, by=person)


LOWERINGS = [overrule, set_aside, replace_the_signal, judge_under_wider_limits, widen_the_limits]


@pytest.mark.parametrize("lower", LOWERINGS)
def test_whoever_lowers_a_verdict_cannot_approve_that_run(lab, damaged, lower):
    lower(lab, damaged, lab.signatory)
    lab.work()
    lab.approve(damaged, 403)
    assert "found damaged in this run" in cautions(damaged)


@pytest.mark.parametrize("clear", [*LOWERINGS, move_to_another_body, date_it_later, record_a_repair])
def test_whoever_clears_a_finding_cannot_approve_the_next_run(lab, damaged, clear):
    clear(lab, damaged, lab.signatory)
    result = next_run(lab)
    assert "clearing that finding" in lab.approve(result, 403)["detail"]
    assert "signatory " in cautions(result)
    assert concerns(result) == ""


def test_whoever_corrects_the_damaged_run_onto_another_rotor_cannot_approve_the_next(lab, rotor, damaged):
    correction = {"rotor": lab.add("rotors", serial_number="R-2"), "reason": "Mixed up."}
    lab.signatory.patch(f"runs/{damaged['run']}/", correction)
    lab.approve(next_run(lab), 403)


def test_a_new_user_name_does_not_make_a_second_person(lab, damaged):
    overrule(lab, damaged, lab.signatory)
    lab.admin.patch(f"users/{lab.signatory.user.pk}/", {"username": "renamed"})
    lab.approve(next_run(lab), 403)


def test_the_matter_is_closed_once_another_signatory_has_approved_a_later_run(lab, damaged):
    record_a_repair(lab, damaged, lab.signatory)
    lab.admin.post(f"calibrations/{next_run(lab)['id']}/approve/")
    result = next_run(lab, 2023)
    assert "found damaged" not in cautions(result)
    lab.approve(result)


def test_a_lab_that_allows_self_approval_needs_no_second_person(lab, damaged):
    lab.admin.patch("laboratory/", {"allow_self_approval": True})
    overrule(lab, damaged, lab.signatory)
    lab.approve(next_run(lab))


def test_whoever_confirms_a_finding_can_still_approve(lab, damaged):
    act(lab, damaged, "ruling", person=lab.signatory, verdict="damaged")
    lab.approve(damaged, deviation_note="As found.")


def test_whoever_picks_the_baseline_cannot_approve_that_run(lab):
    result = visit(lab, 2020, SOUND)
    act(lab, result, "baseline", person=lab.signatory)
    lab.approve(result, 403)


def test_whoever_rejects_the_baseline_that_showed_the_damage_cannot_approve(lab):
    baseline = visit(lab, 2020, edges(disc=1))
    result = visit(lab, 2021, edges(0.009, disc=1, seed=1))
    assert judged(lab, result) == ("damaged", "own_baseline")
    reject(lab, baseline, lab.signatory)
    assert "signatory rejected the calibration" in cautions(result)
    lab.approve(result, 403)


def test_a_buyer_learns_nothing_of_the_sellers_run(lab, damaged):
    lab.certify(damaged, deviation_note="As found.")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    assert told(lab.stranger, lab) is None
    certificate = lab.certify(next_run(lab), deviation_note="As received.")
    assert told(lab.stranger, lab) == findings.Finding("damaged", None)
    page = lab.stranger.page(f"/anemometers/{lab.anemometer}/")
    assert "found the rotor damaged" in page
    assert "2020-03-01" not in page
    assert "2020-03-01" not in pdf_text(lab.stranger.get(f"certificates/{certificate['id']}/pdf/"))


def test_a_customer_is_not_told_of_a_finding_that_is_held_back(lab):
    result = lab.calibrate()
    lab.certify(result)
    send(lab, result["run"], DAMAGED)
    lab.work()
    assert told(lab.customer, lab) is None


def test_more_instruments_cost_no_more_queries(lab, damaged):
    def queries():
        calibrations = list(Calibration.objects.select_related("run"))
        with CaptureQueriesContext(connection) as captured:
            findings.of_instruments(lab.customer.user, Anemometer.objects.all())
            approval.prefetch(calibrations)
            for calibration in calibrations:
                assert list(approval.concerns(calibration))
                assert not approval.was_cleared(calibration)
        return len(captured)

    few = queries()
    other = second_body(lab)
    visit(lab, 2020, DAMAGED, anemometer=other)
    next_run(lab, anemometer=other)
    assert queries() == few
