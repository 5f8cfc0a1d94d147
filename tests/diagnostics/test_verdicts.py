import io

import numpy as np
import pytest
from django.core import mail
from django.core.management import call_command

from apps.anemometry.rotor import simulator
from apps.core import jobs
from apps.core.models import Job
from apps.diagnostics.models import RotorHealth
from tests.diagnostics.recordings import SLOTS, edges, send
from tests.lab import pdf_text


def visit(lab, year, times, **values):
    result = lab.calibrate(performed_at=f"{year}-03-01T10:00Z", **values)
    send(lab, result["run"], times)
    lab.work()
    return result


def health(lab, result, person=None):
    return (person or lab.admin).get(f"runs/{result['run']}/rotor-health/")


def judged(lab, result):
    lab.work()
    found = health(lab, result)
    assert found["up_to_date"]
    return found["verdict"], found["basis"]


def act(lab, result, action, expect=200, person=None, **values):
    path = f"runs/{result['run']}/rotor-health/{action}/"
    return (person or lab.technician).post(path, {"reason": "Seen under the lens."} | values, expect)


def page_of(result):
    return RotorHealth.objects.get(run=result["run"]).get_absolute_url()


@pytest.mark.parametrize(("first", "verdict"), [(0.008, "healthy"), (0.012, "suspect"), (0.025, "damaged")])
def test_without_a_baseline_the_default_limits_apply(lab, first, verdict):
    result = visit(lab, 2020, edges(first))
    assert judged(lab, result) == (verdict, "default_limit")
    assert health(lab, result)["first_harmonic"] == pytest.approx(first, abs=3e-4)
    for path in ("/", f"/runs/{result['run']}/", f"/anemometers/{lab.anemometer}/"):
        assert verdict in lab.technician.page(path).lower() or verdict == "healthy"
    assert ("Rotors that need attention" in lab.technician.page("/")) == (verdict != "healthy")


def test_up_to_date_is_false_until_the_last_job_is_done(lab):
    result = lab.calibrate()
    assert health(lab, result)["up_to_date"] is True
    assert health(lab, result)["verdict"] == "not_assessable"
    for speed, first in ((8, 0.0), (12, 0.03)):
        send(lab, result["run"], edges(first), speed)
    while job := Job.objects.order_by("pk").first():
        assert health(lab, result)["up_to_date"] is False
        assert health(lab, result)["verdict"] != "healthy"
        act(lab, result, "ruling", 409, verdict="healthy")
        jobs.run(job.pk)
    assert health(lab, result)["up_to_date"] is True


def test_a_baseline_cancels_the_disc_whatever_order_the_runs_arrive_in(lab):
    disc = {"disc": 1, "eccentricity": 0.005}
    weakened = visit(lab, 2022, edges(0.0033, seed=1, **disc))
    assert judged(lab, weakened) == ("healthy", "default_limit")
    earliest = lab.calibrate(performed_at="2020-03-01T10:00Z")
    send(lab, earliest["run"], edges(seed=2, **disc))
    assert health(lab, weakened)["up_to_date"] is False
    assert judged(lab, weakened) == ("suspect", "own_baseline")
    assert health(lab, weakened)["measure"] == pytest.approx(0.0033, abs=2e-4)
    assert health(lab, weakened)["baseline"] == earliest["run"]
    assert judged(lab, visit(lab, 2021, edges(seed=3, **disc))) == ("healthy", "own_baseline")
    assert "Change from baseline" in lab.technician.page(page_of(weakened))


def test_a_rotor_judged_damaged_never_becomes_a_baseline(lab):
    first = visit(lab, 2020, edges(disc=1))
    second = visit(lab, 2021, edges(disc=1, seed=1))
    assert judged(lab, second) == ("healthy", "own_baseline")
    act(lab, first, "ruling", verdict="damaged")
    assert judged(lab, second) == ("healthy", "default_limit")
    act(lab, first, "baseline", 409)
    third = visit(lab, 2022, edges(disc=1, seed=2))
    assert judged(lab, third) == ("healthy", "default_limit")  # It still has the same rotor.
    act(lab, second, "baseline")
    assert judged(lab, third) == ("healthy", "own_baseline")
    assert judged(lab, first)[0] == "damaged"


def test_twenty_healthy_units_set_the_limit_and_a_damaged_one_is_not_among_them(lab):
    def unit(number, first):
        anemometer = lab.add("anemometers", model=lab.model, serial_number=f"U-{number}", customer=lab.other)
        run = lab.machine.post("runs/", lab.run_body([], anemometer=anemometer, complete=False))["id"]
        send(lab, run, edges(first, seed=number, turns=12))
        return {"run": run}

    for number in range(19):
        unit(number, 0.0005 + 0.00003 * number)
    overruled = unit(19, 0.03)
    lab.work()
    act(lab, overruled, "ruling", verdict="healthy")
    result = visit(lab, 2020, edges(0.008))
    assert judged(lab, result) == ("healthy", "default_limit")
    unit(20, 0.0007)
    assert judged(lab, result) == ("healthy", "default_limit")
    act(lab, result, "judge-again")
    verdict, basis = judged(lab, result)
    assert verdict in ("suspect", "damaged")
    assert basis == "model_population"
    assert "of the model&#x27;s 20 healthy units" in lab.technician.page(page_of(result))


def test_a_models_own_limits_apply_from_then_on(lab):
    old = visit(lab, 2020, edges(0.012))
    limits = {"change_suspect_percent": "0,2", "change_damaged_percent": 1, "suspect_percent": "1,5"}
    lab.technician.submit(f"/models/{lab.model}/limits/", limits | {"damaged_percent": 1}, 400)
    lab.technician.submit(f"/models/{lab.model}/limits/", limits | {"damaged_percent": 3})
    assert judged(lab, visit(lab, 2021, edges(0.012))) == ("healthy", "default_limit")
    assert judged(lab, old)[0] == "suspect"
    assert health(lab, old)["suspect_limit"] == 0.01


def test_a_stalled_or_damaged_rotor_needs_a_note_and_the_certificate_says_so(lab):
    chance = np.random.default_rng(1)
    swinging = simulator.simulate(
        chance, wind_speed_mps=10, disc=simulator.make_disc(chance, SLOTS), stalled=True
    )
    stalled = visit(lab, 2020, swinging.edges)
    damaged = visit(lab, 2021, edges(0.03))
    assert judged(lab, stalled)[0] == "stalled"
    assert stalled["conforms"] is True
    for result in (stalled, damaged):
        assert "Rotor check" in lab.approve(result, 400)["deviation_note"][0]
        lab.signatory.post("calibrations/approve/", {"calibrations": [result["id"]]}, 409)
    certificate = lab.certify(damaged, deviation_note="Calibrated as found.")
    text = pdf_text(lab.customer.get(f"certificates/{certificate['id']}/pdf/"))
    assert all(words in text for words in ("Rotor check: damaged", "Calibrated as found."))
    assert health(lab, damaged, lab.customer)["verdict"] == "damaged"
    assert lab.customer.get("current-constants/")["results"][0]["remarks"] == [
        "With deviation",
        "Rotor damaged",
    ]


def test_an_overruling_needs_a_reason_and_a_second_person_and_yields_to_graver_evidence(lab):
    result = visit(lab, 2020, edges(0.012))
    act(lab, result, "ruling", 400, verdict="healthy", reason="")
    ruled = act(lab, result, "ruling", person=lab.signatory, verdict="healthy")
    assert ruled["verdict"] == "healthy"
    assert ruled["finding"] == "suspect"
    assert "Seen under the lens." in ruled["reason"]
    lab.approve(result, 403)
    send(lab, result["run"], edges(0.012, seed=1), 11)
    assert judged(lab, result)[0] == "healthy"
    for speed in (10, 11):
        send(lab, result["run"], edges(0.03), speed)
    assert judged(lab, result)[0] == "damaged"
    assert health(lab, result)["ruled_at"] is None
    call_command("verify", stdout=io.StringIO())


def test_a_late_verdict_alerts_the_signatories_and_waits_for_review(lab, settings):
    result = lab.calibrate()
    lab.certify(result)
    settings.MAIL_URL = "smtp://mail.example.org"
    lab.admin.patch(f"users/{lab.signatory.user.pk}/", {"email": "signatory@example.org"})
    signal = send(lab, result["run"], edges(0.03))
    lab.work()
    (alert,) = mail.outbox
    assert alert.to == ["signatory@example.org"]
    assert "damaged" in alert.subject
    assert page_of(result) in alert.body
    assert "After the certificate" in lab.signatory.page("/")
    withheld = health(lab, result, lab.customer)
    assert withheld["up_to_date"] is False
    assert withheld["verdict"] == "not_assessable"
    assert withheld["first_harmonic"] is None
    lab.customer.get(f"signals/{signal['id']}/", 404)
    lab.technician.submit(f"{page_of(result)}rule/", {"verdict": "damaged", "reason": "A cup is cracked."})
    lab.work()
    assert "A cup is cracked." in lab.customer.page(page_of(result))
    assert len(mail.outbox) == 1
    assert "After the certificate" not in lab.signatory.page("/")


def test_a_signal_that_is_set_aside_no_longer_counts(lab):
    result = visit(lab, 2020, edges())
    wrong = send(lab, result["run"], edges(0.03))
    assert judged(lab, result)[0] == "damaged"
    lab.technician.submit(f"/signals/{wrong['id']}/set-aside/", {"reason": "Another instrument's file."})
    assert judged(lab, result)[0] == "healthy"
    lab.approve(result)
    assert lab.customer.get("signals/")["count"] == 1


def test_a_run_moved_to_its_right_instrument_leaves_the_other_ones_baseline(lab):
    first = visit(lab, 2020, edges(disc=1))
    second = visit(lab, 2021, edges(disc=1, seed=1))
    other = lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner)
    lab.technician.patch(f"runs/{first['run']}/", {"anemometer": other, "reason": "x"})
    assert judged(lab, second) == ("healthy", "default_limit")


def test_a_new_owner_sees_nothing_of_the_old_owners_baseline_or_unreleased_checks(lab):
    first = visit(lab, 2020, edges(disc=1))
    lab.customer.get(f"runs/{first['run']}/rotor-health/", 404)
    lab.approve(first)
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    second = visit(lab, 2021, edges(disc=1, seed=1))
    lab.approve(second)
    assert health(lab, second, lab.stranger)["basis"] == "own_baseline"
    assert health(lab, second, lab.stranger)["baseline"] is None
    page = lab.stranger.page(page_of(second))
    assert "2020-03-01" not in page
    assert '"Baseline"' not in page
    assert "healthy units" not in page


def test_a_damaged_rotor_is_no_baseline_on_another_body_or_by_choice(lab):
    rotor = lab.add("rotors", serial_number="R-9")
    other = lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner)
    before = visit(lab, 2020, edges(disc=2), anemometer=other, rotor=rotor)
    first = visit(lab, 2021, edges(disc=1), rotor=rotor)
    second = visit(lab, 2022, edges(disc=1, seed=1))
    assert judged(lab, second) == ("healthy", "own_baseline")
    act(lab, before, "ruling", verdict="damaged")
    assert health(lab, second)["up_to_date"] is False
    assert judged(lab, second) == ("healthy", "default_limit")
    assert "R-9 was judged damaged on 2020-03-01" in act(lab, first, "baseline", 409)["detail"]


@pytest.mark.parametrize(("named", "basis"), [(False, "own_baseline"), (True, "default_limit")])
def test_an_unrecorded_rotor_counts_as_replaced_once_its_damage_has_gone(lab, named, basis):
    rotor = {"rotor": lab.add("rotors", serial_number="R-9")} if named else {}
    for year, first in ((2020, 0.03), (2021, 0), (2022, 0.0033)):
        last = visit(lab, year, edges(first, disc=1, seed=year), **rotor)
    assert judged(lab, last) == ("healthy" if named else "suspect", basis)


def test_a_ruling_of_healthy_lapses_with_the_signals_that_it_rested_on(lab):
    result = lab.calibrate()
    signal = send(lab, result["run"], edges())
    lab.work()
    act(lab, result, "ruling", verdict="healthy")
    lab.technician.post(f"signals/{signal['id']}/set-aside/", {"reason": "Another instrument's file."}, 200)
    assert judged(lab, result) == ("not_assessable", None)


def test_overruled_damage_returns_when_a_new_signal_shows_it_again(lab):
    result = visit(lab, 2020, edges(0.022))
    act(lab, result, "ruling", verdict="healthy")
    act(lab, result, "judge-again")
    assert judged(lab, result)[0] == "healthy"
    send(lab, result["run"], edges(0.06))
    assert judged(lab, result)[0] == "damaged"


def test_an_abandoned_run_does_not_take_a_damaged_rotor_off_the_home_page(lab):
    visit(lab, 2020, edges(0.03))
    run = lab.machine.post("runs/", lab.run_body([], complete=False))["id"]
    send(lab, run, edges())
    lab.work()
    lab.technician.post(f"runs/{run}/abandon/", {"reason": "It was another instrument."}, 200)
    assert "Rotors that need attention" in lab.technician.page("/")


def test_the_pages_word_one_unit_and_give_a_figure_the_digits_of_its_uncertainty(lab):
    result = lab.calibrate()
    signal = send(lab, result["run"], edges(0.005))
    lab.work()
    page = lab.technician.page(page_of(result))
    assert "1 healthy unit" in page
    assert "1 healthy units" not in page
    first = lab.technician.get(f"signals/{signal['id']}/")["harmonics"][0]
    page = lab.technician.page(f"/signals/{signal['id']}/")
    assert all(f"{100 * first[name]:.4f}" in page for name in ("amplitude", "amplitude_uncertainty"))
