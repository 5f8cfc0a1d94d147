"""A simulated tunnel is good at years 0 and 1, and has jumped by year 3."""

import io
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.accounts.models import Message
from apps.accounts.services import outbox
from apps.calibrations.models import Calibration
from apps.core import jobs
from apps.core.models import AuditEntry, Job
from apps.trends.models import ReferenceAnemometer, TunnelDoubt
from apps.trends.services import doubt_notices, refreshing, upgrading
from tests.anemometry.ageing.histories import moment
from tests.lab import pdf_text
from tests.trends.lab import calibrate, degradation, imported, points_for, row

JUMP = 0.15
NOTE = "The shift is within the customer's needs."


@pytest.fixture
def lab(lab):
    lab.reference = lab.add("anemometers", model=lab.model, serial_number="REF-77", customer=lab.other)
    lab.entry = lab.add(
        "reference-anemometers", tunnel=lab.tunnel, anemometer=lab.reference, since="2015-01-01"
    )
    for years in (0, 1):
        reference_run(lab, years)
    return lab


def reference_run(lab, years, shift=0.0):
    return calibrate(lab, years, shift, anemometer=lab.reference)


def customer_run(lab, years=2, shift=0.0):
    return calibrate(lab, years, shift, mounting_diameter_mm=34)


def doubts(lab):
    lab.work()
    return lab.technician.get("tunnel-doubts/")["results"]


def clear(lab, expect=200, **values):
    address = f"tunnel-doubts/{TunnelDoubt.objects.latest('pk').pk}/clear/"
    return lab.signatory.post(address, {"reason": "The cable was loose."} | values, expect)


def messages_to(person):
    return Message.objects.filter(recipient=person.user, subject__contains="in doubt")


def needs_note(lab, calibration):
    return "out of control" in lab.approve(calibration, 400)["deviation_note"][0]


def send_failing_reference_run(lab):
    run = lab.run_body(points_for(JUMP), anemometer=lab.reference, performed_at=moment(3).isoformat())
    lab.technician.post("runs/", run)


def test_a_failed_reference_run_raises_an_audited_doubt_with_its_span(lab):
    failed = reference_run(lab, 3, JUMP)
    (doubt,) = doubts(lab)
    assert doubt["status"] == "standing"
    assert TunnelDoubt.objects.get().after == moment(1)
    assert doubt["until"] is None
    assert [each["calibration"] for each in doubt["evidence"]] == [failed["id"]]
    assert doubt["evidence"][0]["shift_mps"] == pytest.approx(JUMP)
    assert AuditEntry.objects.filter(object_type="trends.tunneldoubt", action="raised").count() == 1


def test_verify_finds_a_doubt_that_was_cleared_behind_the_audit_trail(lab):
    reference_run(lab, 3, JUMP)
    reference_run(lab, 4)
    clear(lab, tunnel_was_at_fault=True)
    call_command("verify", stdout=io.StringIO())
    TunnelDoubt.objects.update(status="sound")
    with pytest.raises(CommandError):
        call_command("verify", stdout=io.StringIO(), stderr=io.StringIO())


def test_a_run_in_doubt_needs_a_note_that_its_certificate_prints(lab):
    doubted = customer_run(lab)
    reference_run(lab, 3, JUMP)
    assert needs_note(lab, doubted)
    lab.signatory.submit(f"/calibrations/{doubted['id']}/approve/", {}, 400)
    lab.signatory.post("calibrations/approve/", {"calibrations": [doubted["id"]]}, 409)
    certificate = lab.certify(doubted, deviation_note=NOTE)
    printed = " ".join(pdf_text(lab.customer.get(f"certificates/{certificate['id']}/pdf/")).split())
    assert doubt_notices.CONCERN in printed
    assert "REF-77" not in printed
    assert "has not been told" not in lab.technician.page(f"/certificates/{certificate['id']}/")


def test_a_back_dated_run_needs_a_note_after_the_chart_is_back_in_control(lab):
    reference_run(lab, 3, JUMP)
    reference_run(lab, 4)
    assert lab.technician.get(f"tunnels/{lab.tunnel}/control-chart/")["in_control"]
    assert needs_note(lab, customer_run(lab, 3.5))


@pytest.mark.parametrize("years", [0.5, 4.5])
def test_a_run_outside_the_span_needs_no_note(lab, years):
    reference_run(lab, 3, JUMP)
    reference_run(lab, 4)
    assert lab.approve(customer_run(lab, years))["number"]


def test_a_run_in_another_tunnel_needs_no_note(lab):
    reference_run(lab, 3, JUMP)
    other = lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1)
    assert lab.approve(calibrate(lab, 2, tunnel=other, mounting_diameter_mm=34))["number"]


def test_approval_waits_while_a_reference_run_is_being_fitted(lab):
    doubted = customer_run(lab)
    send_failing_reference_run(lab)
    assert "being fitted" in lab.approve(doubted, 409)["detail"]


def test_a_note_is_needed_before_the_worker_has_updated_the_chart(lab):
    doubted = customer_run(lab)
    send_failing_reference_run(lab)
    jobs.run(Job.objects.get().pk)
    assert Job.objects.filter(kind=refreshing.TUNNEL).exists()
    assert needs_note(lab, doubted)


def test_a_jump_that_a_deleted_service_uncovers_needs_a_note_at_once(lab):
    event = service_the_reference(lab)
    doubted = customer_run(lab)
    reference_run(lab, 3, JUMP)
    assert doubts(lab) == []
    lab.technician.call("delete", f"service-events/{event}/", expect=204)
    assert needs_note(lab, doubted)


def delete_the_entry(lab, failed):
    lab.technician.call("delete", f"reference-anemometers/{lab.entry}/", expect=204)


def move_the_entry(lab, failed):
    lab.technician.patch(f"reference-anemometers/{lab.entry}/", {"since": failed["performed_on"]})


def service_the_reference(lab, failed=None):
    day = str(moment(3).date())
    return lab.add("service-events", anemometer=lab.reference, kind="repaired", occurred_on=day)


def reject_the_run(lab, failed):
    lab.signatory.post(f"calibrations/{failed['id']}/reject/", {"reason": "Badly mounted."}, 200)


def correct_the_run(lab, failed):
    lab.technician.patch(
        f"runs/{failed['run']}/", {"performed_at": moment(-1).isoformat(), "reason": "Year."}
    )


def widen_the_limits(lab, failed):
    lab.admin.patch("trend-settings/", {"reproducibility_mps": 0.5})


WAYS_ROUND = [
    delete_the_entry,
    move_the_entry,
    service_the_reference,
    reject_the_run,
    correct_the_run,
    widen_the_limits,
]


@pytest.mark.parametrize("way_round", WAYS_ROUND)
def test_the_doubt_outlives_its_place_on_the_chart(lab, way_round):
    doubted = customer_run(lab)
    failed = reference_run(lab, 3, JUMP)
    before = doubts(lab)
    way_round(lab, failed)
    assert doubts(lab) == before
    assert lab.technician.get(f"tunnels/{lab.tunnel}/control-chart/")["doubts"] == []
    assert "out of control" in lab.technician.get(f"calibrations/{doubted['id']}/")["warnings"][-1]
    assert "Open the doubt" in lab.technician.page(f"/tunnels/{lab.tunnel}/")
    assert "Open the doubt" in lab.technician.page("/")
    assert needs_note(lab, doubted)


def test_a_doubted_result_stays_out_of_its_trend_until_the_tunnel_is_found_sound(lab):
    customer_run(lab, 0.5)
    customer_run(lab, 2, JUMP)
    delete_the_entry(lab, reference_run(lab, 3, JUMP))
    assert degradation(lab)["status"] == "insufficient_data"
    clear(lab)
    assert degradation(lab)["status"] == "out_of_tolerance"


def test_the_first_run_under_new_limits_does_not_end_the_span(lab):
    reference_run(lab, 3, JUMP)
    lab.add("reference-anemometers", tunnel=lab.tunnel, anemometer=lab.reference, since="2018-06-01")
    reference_run(lab, 4, JUMP)
    assert needs_note(lab, customer_run(lab, 5))


def test_a_run_that_passes_only_wider_limits_does_not_end_the_span(lab):
    reference_run(lab, 3, 0.3)
    lab.admin.patch("trend-settings/", {"reproducibility_mps": 0.05})
    reference_run(lab, 4, JUMP)
    assert lab.technician.get(f"tunnels/{lab.tunnel}/control-chart/")["in_control"]
    assert doubts(lab)[0]["until"] is None


def test_further_failed_runs_join_the_standing_doubt_without_another_message(lab):
    reference_run(lab, 3, JUMP)
    reference_run(lab, 4, JUMP)
    (doubt,) = doubts(lab)
    assert len(doubt["evidence"]) == 2
    assert messages_to(lab.signatory).count() == 1


def test_a_span_that_grows_over_a_certificate_is_announced_again(lab):
    last_good = reference_run(lab, 2.5)
    certificate = lab.certify(customer_run(lab, 2))
    reference_run(lab, 3, JUMP)
    assert certificate["number"] not in messages_to(lab.signatory).get().body
    reject_the_run(lab, last_good)
    assert certificate["number"] in messages_to(lab.signatory).first().body


def test_an_imported_history_raises_its_doubts_with_one_message(lab):
    shifts = {2: JUMP, 3: 0, 4: JUMP, 5: 0}
    imported(lab, [row("REF-77", years, shift) for years, shift in shifts.items()], customer=lab.other)
    assert len(doubts(lab)) == 2
    assert "Tunnel doubt" in lab.signatory.page(messages_to(lab.signatory).get().path)


def test_staff_see_which_certificates_were_issued_before_the_doubt(lab):
    earlier = lab.certify(customer_run(lab, 0.5))
    doubted = customer_run(lab)
    certificate = lab.certify(doubted)
    reference_run(lab, 3, JUMP)
    (doubt,) = doubts(lab)
    for address in (f"/calibrations/{doubted['id']}/", f"/certificates/{certificate['id']}/"):
        page = lab.technician.page(address)
        assert "The customer has not been told" in page
        assert "amend or withdraw" in page
        assert "doubt" not in lab.customer.page(address)
    for address in (
        f"/tunnels/{lab.tunnel}/",
        f"/tunnels/doubts/{doubt['id']}/",
        f"/tunnels/doubts/{doubt['id']}/certificates/",
    ):
        page = lab.technician.page(address)
        assert certificate["number"] in page
        assert "North Wind" in page
        assert earlier["number"] not in page
    (listed,) = lab.technician.get(f"tunnel-doubts/{doubt['id']}/certificates/")["results"]
    assert listed["number"] == certificate["number"]
    assert listed["issued_before_known"]


def test_a_withdrawn_certificate_leaves_the_list(lab):
    certificate = lab.certify(customer_run(lab))
    reference_run(lab, 3, JUMP)
    lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "The tunnel."}, 200)
    assert certificate["number"] not in lab.technician.page(f"/tunnels/{lab.tunnel}/")


def test_only_the_signatories_get_a_message(lab):
    certificate = lab.certify(customer_run(lab))
    reference_run(lab, 3, JUMP)
    told = Message.objects.filter(subject="Tunnel 1 is in doubt")
    assert sorted(each.recipient.username for each in told) == ["admin", "signatory"]
    assert certificate["number"] in told[0].body
    assert told[0].origin == "http://testserver"


def test_the_message_links_to_the_public_address(lab):
    lab.admin.patch("laboratory/", {"public_url": "https://lab.example.org"})
    reference_run(lab, 3, JUMP)
    link = outbox.link_of(messages_to(lab.signatory).get())
    assert link == f"https://lab.example.org/tunnels/doubts/{doubts(lab)[0]['id']}/"


def test_a_tunnel_found_sound_frees_its_runs(lab):
    doubted = customer_run(lab)
    reference_run(lab, 3, JUMP)
    cleared = clear(lab)
    assert cleared["cleared_by"] == lab.signatory.user.pk
    assert AuditEntry.objects.get(action="cleared").reason == "The cable was loose."
    assert lab.technician.get(f"calibrations/{doubted['id']}/")["warnings"] == doubted["warnings"]
    (caution,) = doubt_notices.cautions(Calibration.objects.get(pk=doubted["id"]))
    assert "found it sound: The cable was loose." in caution
    assert lab.approve(doubted)["number"]


def test_a_fault_that_is_put_right_frees_only_later_runs(lab):
    reference_run(lab, 3, JUMP)
    form = {"finding": "put_right", "reason": "New Pitot tube."}
    assert "New Pitot tube." in lab.signatory.submit(f"/tunnels/doubts/{doubts(lab)[0]['id']}/clear/", form)
    assert needs_note(lab, customer_run(lab))
    later = timezone.now() + timedelta(seconds=1)
    assert lab.approve(lab.calibrate(performed_at=later.isoformat(), mounting_diameter_mm=34))["number"]


def test_the_signatory_is_cautioned_until_a_good_reference_run_follows_the_clearing(lab):
    reference_run(lab, 3, JUMP)
    clear(lab, tunnel_was_at_fault=True)
    later = lab.calibrate(performed_at=(timezone.now() + timedelta(seconds=1)).isoformat())
    assert "no good one has followed" in lab.signatory.page(f"/calibrations/{later['id']}/approve/")


def test_an_amendment_that_states_the_doubt_ends_the_notice(lab):
    certificate = lab.certify(customer_run(lab))
    reference_run(lab, 3, JUMP)
    amendment = {"change": "A deviation is added.", "reason": "The tunnel.", "deviation_note": NOTE}
    lab.signatory.post(f"certificates/{certificate['id']}/amend/", amendment)
    (listed,) = lab.technician.get(f"tunnel-doubts/{doubts(lab)[0]['id']}/certificates/")["results"]
    assert listed["revision"] == 1
    assert not listed["issued_before_known"]


def test_an_approval_form_opened_before_the_doubt_signs_nothing(lab):
    form = lab.signatory.open_form(f"/calibrations/{customer_run(lab)['id']}/approve/")
    reference_run(lab, 3, JUMP)
    assert "out of control" in form.send(409, deviation_note="About something else.")


def test_clearing_needs_a_reason_and_happens_once(lab):
    reference_run(lab, 3, JUMP)
    assert "reason" in clear(lab, 400, reason=" ")
    clear(lab)
    assert "cleared this doubt already" in clear(lab, 409, tunnel_was_at_fault=True)["detail"]
    assert doubts(lab)[0]["status"] == "sound"


def test_a_form_opened_before_new_evidence_clears_nothing(lab):
    reference_run(lab, 3, JUMP)
    form = lab.signatory.open_form(f"/tunnels/doubts/{doubts(lab)[0]['id']}/clear/")
    reference_run(lab, 4, JUMP)
    form.send(409, finding="sound", reason="A single bad run.")
    assert doubts(lab)[0]["status"] == "standing"


def test_a_cleared_doubt_does_not_come_back_from_the_same_run(lab):
    failed = reference_run(lab, 3, JUMP)
    clear(lab)
    lab.admin.patch("trend-settings/", {"reproducibility_mps": 0.014})
    lab.technician.patch(f"runs/{failed['run']}/points/1/", {"excluded": True, "reason": "Unsteady."})
    assert [each["status"] for each in doubts(lab)] == ["sound"]
    assert "Tunnel 1 is out of control" in lab.technician.page(f"/tunnels/{lab.tunnel}/")


def test_new_evidence_raises_a_new_doubt(lab):
    reference_run(lab, 3, JUMP)
    clear(lab)
    again = reference_run(lab, 4, JUMP)
    new, old = doubts(lab)
    assert old["status"] == "sound"
    assert [each["calibration"] for each in new["evidence"]] == [again["id"]]
    assert messages_to(lab.signatory).count() == 2
    assert needs_note(lab, customer_run(lab))


def test_only_staff_read_a_doubt_and_only_signatories_clear_it(lab):
    reference_run(lab, 3, JUMP)
    pk = doubts(lab)[0]["id"]
    for person in (lab.customer, lab.stranger, lab.machine):
        for tail in ("", f"{pk}/", f"{pk}/certificates/"):
            person.get(f"tunnel-doubts/{tail}", 403)
            person.page(f"/tunnels/doubts/{tail}", 403)
    for person in (lab.customer, lab.machine, lab.technician):
        person.post(f"tunnel-doubts/{pk}/clear/", {"reason": "Fine."}, 403)
        person.submit(f"/tunnels/doubts/{pk}/clear/", {"finding": "sound", "reason": "Fine."}, 403)
    lab.admin.call("delete", f"tunnel-doubts/{pk}/", expect=405)


def test_pages_ask_no_more_as_doubted_results_grow(lab):
    def queries():
        counts = {}
        for address in ("/review/", f"/tunnels/{lab.tunnel}/", f"/tunnels/doubts/{pk}/"):
            with CaptureQueriesContext(connection) as asked:
                lab.signatory.page(address)
            counts[address] = len(asked)
        with CaptureQueriesContext(connection) as asked:
            lab.signatory.get("calibrations/")
        return counts | {"calibrations/": len(asked)}

    lab.certify(customer_run(lab))
    reference_run(lab, 3, JUMP)
    pk = doubts(lab)[0]["id"]
    lab.signatory.page("/")
    before = queries()
    lab.certify(customer_run(lab, 2.1), deviation_note=NOTE)
    customer_run(lab, 2.2)
    customer_run(lab, 2.3)
    assert queries() == before


def test_an_upgrade_stores_the_doubt_that_the_chart_held(lab):
    doubted = customer_run(lab)
    reference_run(lab, 3, JUMP)
    TunnelDoubt.objects.all().delete()
    ReferenceAnemometer.objects.all().delete()
    step = MigrationLoader(connection).graph.nodes[upgrading.MIGRATION]
    for _ in range(2):
        emit_post_migrate_signal(0, False, "default", plan=[(step, False)])
    assert TunnelDoubt.objects.get().after == moment(1)
    assert needs_note(lab, doubted)
