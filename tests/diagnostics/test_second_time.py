"""An upload that is sent again, and a form that was left open."""

import pytest

from apps.diagnostics.models import Signal
from tests.diagnostics.recordings import as_text, edges, send
from tests.diagnostics.test_verdicts import act, judged, page_of, visit
from tests.lab import upload

DAMAGED = as_text(edges(0.03))
SOUND = as_text(edges())


def on_the_page(lab, result, content):
    data = {"file": upload(content), "kind": "edges", "wind_speed_mps": 10}
    response = lab.technician.browser.post(f"/runs/{result['run']}/signals/", data)
    assert response.status_code == 201
    lab.work()
    return response.json()


def over_rest(lab, result, content):
    signal = send(lab, result["run"], content)
    lab.work()
    return signal


each_way = pytest.mark.parametrize("add", [on_the_page, over_rest])


@each_way
def test_a_recording_that_was_replaced_counts_again_when_it_is_sent_again(lab, add):
    result = lab.calibrate()
    add(lab, result, DAMAGED)
    add(lab, result, SOUND)
    assert add(lab, result, DAMAGED)["repeated"] is False
    assert judged(lab, result)[0] == "damaged"


@each_way
def test_a_recording_that_was_set_aside_counts_again_when_it_is_sent_again(lab, add):
    result = lab.calibrate()
    add(lab, result, DAMAGED)
    lab.technician.submit(f"/signals/{Signal.objects.get().pk}/set-aside/", {"reason": "By mistake."})
    add(lab, result, DAMAGED)
    assert judged(lab, result)[0] == "damaged"


@each_way
def test_a_true_repeat_says_so_and_stores_nothing(lab, add):
    result = lab.calibrate()
    add(lab, result, DAMAGED)
    assert add(lab, result, DAMAGED)["repeated"] is True
    assert Signal.objects.count() == 1


def test_nobody_overrules_a_verdict_that_changed_meanwhile(lab):
    result = visit(lab, 2020, edges(0.012))
    form = lab.technician.open_form(f"{page_of(result)}rule/")
    over_rest(lab, result, DAMAGED)
    form.send(409, verdict="healthy", reason="Only dust.")
    assert form.value("reason") == "Only dust."
    assert judged(lab, result)[0] == "damaged"


def test_if_match_guards_a_ruling(lab):
    result = visit(lab, 2020, edges(0.012))
    route = f"runs/{result['run']}/rotor-health/"

    def rule(tag, expect):
        ruling = {"verdict": "healthy", "reason": "Only dust."}
        lab.technician.post(f"{route}ruling/", ruling, expect, HTTP_IF_MATCH=tag)

    def tag():
        return lab.technician.api.get(f"/api/v1/{route}")["ETag"]

    old = tag()
    over_rest(lab, result, DAMAGED)
    rule(old, 412)
    rule(tag(), 200)


def test_nobody_picks_a_baseline_over_a_colleagues_choice_unseen(lab):
    first = visit(lab, 2020, SOUND)
    second = visit(lab, 2021, SOUND)
    form = lab.technician.open_form(f"{page_of(first)}baseline/")
    act(lab, second, "baseline", person=lab.admin)
    lab.work()
    form.send(409, reason="The best.")


def test_nobody_sets_aside_a_signal_under_a_ruling_unseen(lab):
    result = visit(lab, 2020, DAMAGED)
    form = lab.technician.open_form(f"/signals/{Signal.objects.get().pk}/set-aside/")
    act(lab, result, "ruling", person=lab.admin, verdict="damaged")
    assert "confirmed" in form.send(409, reason="Noise.")


def test_nobody_judges_again_under_limits_that_changed_meanwhile(lab):
    form = lab.technician.open_form(f"{page_of(visit(lab, 2020, DAMAGED))}again/")
    lab.add("harmonic-limits", model=lab.model, damaged_percent=6)
    form.send(409, reason="More units.")


def test_an_open_form_does_not_put_the_limits_back(lab):
    form = lab.technician.open_form(f"/models/{lab.model}/limits/")
    limits = lab.add("harmonic-limits", model=lab.model, damaged_percent=6)
    form.send(409, suspect_percent="1.5")
    form.send()
    stored = lab.admin.get(f"harmonic-limits/{limits}/")
    assert stored["damaged_percent"] == 6
    assert stored["suspect_percent"] == 1.5
