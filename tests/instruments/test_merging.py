import pytest

from apps.calibrations.models import Calibration, Run
from apps.core import files, services
from apps.core.errors import Conflict
from apps.core.models import AuditEntry, AuditHead
from apps.diagnostics.models import Baseline
from apps.dynamics.models import DynamicTest
from apps.instruments.models import Anemometer
from apps.instruments.services import merging
from apps.operations import integrity
from apps.trends.models import ReferenceAnemometer, ServiceEvent
from tests.lab import pdf_text


@pytest.fixture
def typo(lab):
    return lab.add("anemometers", model=lab.model, serial_number="AM-7", customer=lab.owner)


def merge(lab, typo, expect=200, into=None):
    request = {"into": into or lab.anemometer, "reason": "Mistyped."}
    return lab.technician.post(f"anemometers/{typo}/merge/", request, expect)


def test_the_records_of_every_app_move_and_still_verify(lab, typo):
    result = lab.calibrate(anemometer=typo)
    lab.add("service-events", anemometer=typo, kind="deployed", occurred_on="2024-06-01")
    lab.add("reference-anemometers", anemometer=typo, tunnel=lab.tunnel, since="2024-01-01")
    run = Run.objects.get()
    services.save(None, Baseline(anemometer_id=typo, run=run))
    step_test = DynamicTest(
        kind="step",
        anemometer_id=typo,
        customer_id=lab.owner,
        performed_on="2024-05-06",
        wind_speed_mps=8,
        air_density_kgm3=1.2,
        file=files.store(None, b"0,0"),
        file_name="step.csv",
        created_by=lab.technician.user,
    )
    services.save(None, step_test)

    assert merge(lab, typo)["id"] == lab.anemometer

    for model in (Run, Calibration, ServiceEvent, ReferenceAnemometer, Baseline, DynamicTest):
        assert model.objects.get().anemometer_id == lab.anemometer
    assert lab.admin.get(f"calibrations/{result['id']}/")["slope"] == result["slope"]
    assert list(integrity.problems(AuditHead.objects.get())) == []
    assert AuditEntry.objects.get(action="merged").reason == "AM-7 was merged into AN-1: Mistyped."


def test_the_trend_takes_in_the_moved_results(lab, typo):
    lab.calibrate(performed_at="2023-05-06T10:00Z")
    lab.calibrate(anemometer=typo)

    merge(lab, typo)
    lab.work()

    assert len(lab.admin.get(f"anemometers/{lab.anemometer}/degradation/")["history"]) == 2


def test_the_emptied_instrument_leaves_every_list(lab, typo):
    lab.calibrate(anemometer=typo)

    page = lab.technician.open_form(f"/anemometers/{typo}/merge/").send(into="an-1", reason="Mistyped.")
    lab.work()

    assert "The instruments are merged" in page
    assert lab.machine.get("anemometers/?serial_number=AM-7")["count"] == 0
    for path in ("/anemometers/", "/search/?q=AM-", "/runs/add/lookup/?serial=AM-", "/calibrations/"):
        assert "AM-7" not in lab.technician.page(path)
    assert "AM-7" not in lab.customer.page("/")


def test_old_links_lead_on_through_two_merges(lab, typo):
    last = lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner)
    merge(lab, typo)
    merge(lab, lab.anemometer, into=last)

    assert "merged into AN-2" in lab.customer.page(f"/anemometers/{typo}/")
    assert lab.customer.call("get", f"anemometers/{typo}/", follow=True)["id"] == last


def test_an_old_link_tells_another_customer_nothing(lab, typo):
    merge(lab, typo)

    lab.stranger.page(f"/anemometers/{typo}/", 404)
    lab.stranger.get(f"anemometers/{typo}/", 404)


def test_a_certificate_in_force_is_withdrawn_first_and_never_changes(lab, typo):
    certificate = lab.certify(lab.calibrate(anemometer=typo))
    pdf = lab.admin.get(f"certificates/{certificate['id']}/pdf/")

    assert certificate["number"] in merge(lab, typo, 409)["detail"]
    assert "withdraw it" in lab.technician.page(f"/anemometers/{typo}/merge/")
    lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "Wrong serial."}, 200)
    merge(lab, typo)
    run = Run.objects.get().pk
    lab.technician.post(f"runs/{run}/reevaluate/", {"reason": "Merged."}, 200)
    again = lab.certify(lab.result_of(run))

    assert lab.admin.get(f"certificates/{certificate['id']}/pdf/") == pdf
    assert "AN-1" in pdf_text(lab.admin.get(f"certificates/{again['id']}/pdf/"))
    assert list(integrity.problems(AuditHead.objects.get())) == []


def test_instruments_of_two_customers_are_not_merged(lab, typo):
    lab.technician.patch(f"anemometers/{typo}/", {"customer": lab.other})

    assert "South Wind" in merge(lab, typo, 409)["detail"]


def test_an_earlier_owners_results_stay_with_that_owner(lab):
    typo = lab.add("anemometers", model=lab.model, serial_number="AM-7", customer=lab.other)
    certificate = lab.approve(lab.calibrate(anemometer=typo))
    lab.work()
    lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "x"}, 200)
    lab.add("service-events", anemometer=typo, kind="deployed", occurred_on="2024-06-01")
    lab.technician.patch(f"anemometers/{typo}/", {"customer": lab.owner})

    merge(lab, typo)

    for route in ("calibrations", "runs", "certificates", "service-events"):
        assert lab.customer.get(f"{route}/")["count"] == 0
    assert lab.stranger.get("certificates/")["count"] == 1


def test_an_instrument_is_not_merged_into_itself_or_another_kind_of_output(lab, typo):
    model = lab.add("anemometer-models", manufacturer="Maker", name="Volt", output="voltage")
    other = lab.add("anemometers", model=model, serial_number="V-1", customer=lab.owner)

    assert list(merge(lab, typo, 400, into=typo)) == ["into"]
    assert list(merge(lab, typo, 400, into=other)) == ["into"]


def test_a_failure_part_way_moves_nothing(lab, typo, monkeypatch):
    def refuse(actor, record):
        raise Conflict("No.")

    lab.calibrate(anemometer=typo)
    monkeypatch.setattr(merging.services, "delete", refuse)

    merge(lab, typo, 409)

    assert Run.objects.get().anemometer_id == typo


def test_the_instrument_that_stays_keeps_its_own_baseline(lab, typo):
    own = lab.calibrate()["run"]
    services.save(None, Baseline(anemometer_id=lab.anemometer, run_id=own))
    services.save(None, Baseline(anemometer_id=typo, run_id=lab.calibrate(anemometer=typo)["run"]))

    merge(lab, typo)

    assert Baseline.objects.get().run_id == own


def test_a_fitted_rotor_comes_along(lab, typo):
    rotor = lab.add("rotors", serial_number="R-1")
    lab.technician.patch(f"anemometers/{typo}/", {"rotor": rotor})

    assert merge(lab, typo)["rotor"] == rotor


def test_whoever_merges_does_not_approve_the_moved_run(lab, typo):
    result = lab.calibrate(anemometer=typo)
    lab.signatory.post(f"anemometers/{typo}/merge/", {"into": lab.anemometer, "reason": "x"}, 200)

    lab.approve(result, 403)


def test_a_run_that_arrives_while_the_form_is_open_is_shown_first(lab, typo):
    form = lab.technician.open_form(f"/anemometers/{typo}/merge/")
    lab.calibrate(anemometer=typo)

    assert "runs: 1" in form.send(409, into="AN-1", reason="Mistyped.")
    assert Anemometer.objects.filter(pk=typo).exists()


@pytest.mark.parametrize("role", ["machine", "customer", "stranger"])
def test_only_staff_merge(lab, typo, role):
    getattr(lab, role).post(f"anemometers/{typo}/merge/", {"into": lab.anemometer, "reason": "x"}, 403)
    getattr(lab, role).page(f"/anemometers/{typo}/merge/", 403)
