import io
import re
from html import unescape

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.calibrations.models import Calibration
from apps.core.models import Job
from apps.instruments.models import Anemometer
from apps.trends.history_table import KIND
from apps.trends.models import HistoryImport
from apps.trends.services import imports
from tests.lab import upload
from tests.trends.lab import HEADING, calibrate, checked, degradation, imported, row

FULL = "Serial number,Date,Slope,Offset,Air density,Rotor,Lab,Model,Customer,Certificate,Stage"


@pytest.mark.parametrize(
    "text",
    [
        "serial,date,A,B,density,rotor,lab\n007,2019-03-04,0.04587,0.245,1.2,R1,X",
        "S/N\tCalibration date\tSlope [m/s/Hz]\tOffset [m/s]\tρ [kg/m3]\tRotor "
        "S/N\tLaboratory\n007\t4 March 2019\t0.04587\t0.245\t1.2\tR1\tX",
        "Archiv\n\nSeriennummer;Kalibrierdatum;Steigung;Offset;Luftdichte;Rotor;Labor\n007;04.03.2019;0,04587;0,245;1,2;R1;X",
        "serial_number,performed_at,slope,offset,air_density_kgm3,rotor,laboratory\n007,2019-03-04T10:00:00Z,0.04587,0.245,1.2,R1,X",
        "Anemometer,Date,Due date,A (m/s per Hz),u(A),B (m/s),u(B),Air density,Rotor "
        "serial,Lab\n007,2019-03-04,2020-03-04,0.04587,6e-5,0.245,0.01,1.2,R1,X",
    ],
)
def test_usual_headings_are_recognised(text):
    (found,) = KIND.read_whole(text.encode()).rows
    assert found.values == {"slope": 0.04587, "offset": 0.245, "air_density_kgm3": 1.2}
    assert found.texts == {"serial_number": "007", "rotor": "R1", "laboratory": "X"}
    assert str(found.dates["performed_on"]) == "2019-03-04"


@pytest.mark.parametrize("serial", ["N-12", "R 1001", "MAX40", "SD-1", "Total-3", "NA", "1e5", "12.10"])
def test_no_serial_number_is_taken_for_a_summary(serial):
    for order in (1, -1):
        rows = [row("AN-1", 0), row("AN-2", 0), row(serial, 1)][::order]
        reading = KIND.read_whole("\n".join([HEADING, *rows]).encode())
        assert [each.texts["serial_number"] for each in reading.rows] == ["AN-1", "AN-2", serial][::order]


def test_a_row_marked_as_a_comment_is_reported(lab):
    assert (
        "Line 3 is marked as a comment"
        in checked(lab, [row("A", 0), row("# 40", 0)])["preview"]["warnings"][0]
    )


def test_the_preview_stores_nothing_and_a_second_import_adds_nothing(lab):
    rows = [
        "an-1,2019-03-04,0.04587,0.245,1.2,,,,,K-1,",
        "NEW,2018-01-02,0.0459,0.25,,R1,Other Lab,Cup,Former Owner,,as found",
        "NEW,2018-01-02,0.0458,0.24,,R1,Other Lab,Maker Cup,Former Owner,,As-Left",
        "NEW,2020-01-02,0.0459,0.25,,R2,,,South Wind,,",
        "AN-1,2019-03-04,0.04587,0.245,1.2,,,,,K-1,",
    ]
    preview = checked(lab, rows, FULL)["preview"]
    assert preview["new_calibration_count"] == 4
    assert preview["duplicate_count"] == 1
    assert preview["new_anemometers"] == ["NEW"]
    assert preview["new_rotors"] == ["R1", "R2"]
    assert preview["new_customers"] == ["Former Owner"]
    assert Calibration.objects.count() == 0
    assert Anemometer.objects.count() == 1

    assert imported(lab, rows, heading=FULL)["status"] == "done"
    stored = [
        (str(c.anemometer), str(c.customer), c.tunnel_id, c.stage) for c in Calibration.objects.order_by("pk")
    ]
    assert stored == [
        ("AN-1", "North Wind", lab.tunnel, ""),
        ("NEW", "Former Owner", None, "as_found"),
        ("NEW", "Former Owner", None, "as_left"),
        ("NEW", "South Wind", lab.tunnel, ""),
    ]
    assert Anemometer.objects.get(serial_number="NEW").customer_id == lab.other
    again = imported(lab, rows[::-1], heading=FULL)
    assert again["preview"]["duplicate_count"] == 5
    assert Calibration.objects.count() == 4
    call_command("verify", stdout=io.StringIO())
    lab.approve({"id": Calibration.objects.first().pk}, 409)
    lab.technician.post(f"history-imports/{again['id']}/confirm/", expect=409)


def test_each_bad_row_is_named_and_nothing_is_stored(lab):
    lab.add("anemometers", model=lab.model, serial_number="00123", customer=lab.owner)
    bad = {
        "A,2099-01-01,0.046,0.2,,,,,,,": '"Date": 2099-01-01 is in the future',
        "B,2019-01-01,-0.046,0.2,,,,,,,": '"Slope": -0.046 is not between',
        "C,2019-01-01,0.046,0.2,12,,,,,,": '"Air density": 12 is not between 0.5 and 1.6',
        "D,2019-01-01,0.046,0.2,1.2,,,Cop,,,": '"Model": there is no model "Cop"',
        "E,2019-01-01,0.046,0.2,1.2,,,,,,later": '"Stage": "later" is neither',
        "123,2019-01-01,0.046,0.2,1.2,,,,,,": '"Serial number": "123" may be 00123',
        f"{'x' * 101},2019-01-01,0.046,0.2,1.2,,,,,,": '"Serial number": Use at most 100',
    }
    source = checked(lab, ["GOOD,2019-01-01,0.046,0.2,1.2,,,,,,", *bad], FULL)
    for line, (problem, words) in enumerate(zip(source["problems"], bad.values(), strict=True), 3):
        assert problem.startswith(f"Line {line}, {words}")
    lab.technician.post(f"history-imports/{source['id']}/confirm/", expect=409)
    assert "may be 00123" in lab.technician.page(f"/calibrations/imports/{source['id']}/")
    assert "has no customer" in checked(lab, [row("NEW", 0)], customer=None)["problems"][0]
    assert (
        "m/s per Hz"
        in checked(lab, [row("AN-1", 0)], HEADING.replace("Slope", "Slope (mph/Hz)"))["problems"][0]
    )
    assert Calibration.objects.count() == 0
    assert Anemometer.objects.count() == 2


def test_a_rounded_copy_of_a_run_is_a_duplicate_and_other_constants_are_a_fault(lab):
    day = calibrate(lab, 0, 0.0123)["performed_on"]
    assert checked(lab, [f"AN-1,{day},0.0459,0.251,1.2"])["preview"]["duplicate_count"] == 1
    assert "has other constants" in checked(lab, [f"AN-1,{day},0.0459,0.261,1.2"])["problems"][0]
    assert (
        "far from"
        in checked(lab, [row("A", 0), row("B", 0), "C,2019-01-01,0.24,0.046,1.2"])["preview"]["warnings"][0]
    )


def test_the_preview_warns_of_a_namesake_and_of_two_results_on_one_day(lab):
    rows = [row("AN-1", 0), row("AN-1", 1), row("NEW", 0), row("NEW", 0, 0.2)]
    source = checked(lab, rows, customer=lab.other)
    namesake, twice = source["preview"]["warnings"]
    assert namesake.startswith("Line 2: AN-1 is known already")
    assert "to North Wind" in namesake
    assert twice.startswith("Line 5: line 4 has other constants")
    assert "read the remarks" in lab.technician.page(f"/calibrations/imports/{source['id']}/")
    assert checked(lab, rows[:3])["preview"]["warnings"] == []


@pytest.mark.parametrize(("years", "plans", "stored"), [(1, 0, 2), (0, 1, 1)])
def test_a_run_that_comes_meanwhile_is_planned_for_only_if_it_bears_on_the_file(
    lab, monkeypatch, years, plans, stored
):
    commit = imports.store(checked(lab, [row("AN-1", 0)])["id"])
    made = []
    real = imports.Plan
    calibrate(lab, years)
    monkeypatch.setattr(imports, "Plan", lambda *arguments: made.append(1) or real(*arguments))
    commit()
    assert len(made) == plans
    assert Calibration.objects.count() == stored


def test_two_files_that_are_confirmed_together_store_a_row_once(lab):
    for source in [checked(lab, [row("NEW", 0)]) for _ in range(2)]:
        lab.technician.post(f"history-imports/{source['id']}/confirm/", expect=200)
    for commit in [imports.store(job.subject_id) for job in Job.objects.all()]:
        commit()
    assert Calibration.objects.count() == 1
    assert Anemometer.objects.filter(serial_number="NEW").count() == 1


def test_a_failure_while_storing_leaves_nothing(lab, monkeypatch):
    source = checked(lab, [row("NEW", 0)])
    monkeypatch.setattr(imports, "_follow", lambda _: 1 / 0)
    lab.technician.post(f"history-imports/{source['id']}/confirm/", expect=200)
    lab.work()
    assert lab.technician.get(f"history-imports/{source['id']}/")["status"] == "failed"
    assert Calibration.objects.count() == 0
    assert Anemometer.objects.count() == 1


def test_release_and_rejection_are_audited_and_a_rejected_file_can_come_again(lab):
    rows = [row("AN-1", year) for year in range(3)]
    source = imported(lab, rows)
    assert lab.customer.get("calibrations/")["count"] == 0
    lab.signatory.post(f"calibrations/{Calibration.objects.first().pk}/release/", expect=200)
    assert len(degradation(lab, lab.customer)["history"]) == 1
    lab.signatory.submit(f"/calibrations/imports/{source['id']}/release/")
    assert degradation(lab, lab.customer)["status"] == "stable"
    lab.signatory.submit(f"/calibrations/imports/{source['id']}/reject/", {"reason": "Wrong tunnel."})
    assert degradation(lab)["history"] == []
    assert imported(lab, rows)["preview"]["new_calibration_count"] == 3
    call_command("verify", stdout=io.StringIO())


def test_a_large_file_is_stored_in_batches(lab):
    source = checked(lab, [row(f"S{unit}", year, 0.001 * year) for unit in range(150) for year in range(4)])
    with CaptureQueriesContext(connection) as queries:
        imports.store(source["id"])()
    assert len(queries) < 100
    lab.work()
    assert lab.technician.get("fleet/?status=stable")["count"] == 150


def test_the_page_asks_about_a_column_and_keeps_the_file(lab):
    text = "Serial,Date,Slope A,Gain,Offset\nAN-1,2019-03-04,0.046,0.047,0.2"
    page = lab.technician.submit(
        "/calibrations/imports/add/", {"file": upload(text), "customer": lab.owner}, 400
    )
    assert "could each be the slope" in page
    kept = {name: unescape(value) for name, value in re.findall(r'name="(kept\w*)" value="([^"]*)"', page)}
    assert "progress" in lab.technician.submit(
        "/calibrations/imports/add/", kept | {"column_2": "", "column_3": "slope"}
    )
    lab.work()
    assert "0.047" in lab.technician.page(HistoryImport.objects.get().get_absolute_url())
    assert "damaged" in lab.technician.submit("/calibrations/imports/add/", kept | {"kept": "é"}, 400)
    ambiguous = {"file": upload("Serial,Date,A,B\nAN-1,03/04/2019,0.046,0.2")}
    assert (
        "could be 2019-04-03 or"
        in lab.technician.post("history-imports/", ambiguous, 400, format="multipart")["file"][0]
    )
