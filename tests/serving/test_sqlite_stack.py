"""`serve` through faults, and its lab moved to PostgreSQL."""

import hashlib
import os
import signal
import sqlite3
import sys
from contextlib import closing

import pytest

from tests.server import Server, wait_for
from tests.serving.faults import RUNS, survive
from tests.serving.stack import listening, new_database
from tests.text_indexes import assert_current

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It finds the processes in /proc.")


@pytest.fixture(scope="module")
def survivor(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("faults")) as lab:
        lab.admin = lab.token_for("admin")
        lab.certificates = survive(
            lab, lab.admin, lab.furnish(lab.admin), lambda: lab.command("backup", "busy.tar.gz")
        )
        yield lab


def test_every_acknowledged_run_is_fitted_once(survivor):
    assert survivor.api("calibrations/?page_size=1", survivor.admin)["count"] == RUNS


def test_a_backup_made_under_load_is_whole_and_never_restored_over_a_lab(survivor, tmp_path):
    archive = str(survivor.folder / "busy.tar.gz")
    assert "not empty" in survivor.command("restore", archive, status=1)
    assert "Whole" in Server(tmp_path).command("restore", archive)
    with closing(sqlite3.connect(tmp_path / "data" / "lab.sqlite3")) as restored:
        assert_current(restored)


def test_the_lab_moves_to_postgresql(survivor, tmp_path):
    # Without it, a calibration's cautions name the port of the server that answers.
    survivor.api("laboratory/", survivor.admin, {"public_url": "https://lab.example.org"}, "PATCH")
    gone = survivor.api("customers/", survivor.admin, {"name": "Deleted"})["id"]
    assert survivor.fetch(f"/api/v1/customers/{gone}/", survivor.admin, method="DELETE")[0] == 204
    (survivor.folder / "data" / "fonts" / "note.txt").write_text("A font would lie here.")
    survivor.command("backup", str(tmp_path / "lab.tar.gz"))
    with new_database() as url:
        moved = Server(tmp_path, environment={"DATABASE_URL": url})
        assert "Whole" in moved.command("restore", "lab.tar.gz")
        for name in ("secret-key", "fonts/note.txt"):
            assert (tmp_path / "data" / name).read_text() == (survivor.folder / "data" / name).read_text()
        with moved:
            for certificate in survivor.certificates:
                pdf = moved.fetch(f"/api/v1/certificates/{certificate['id']}/pdf/", survivor.admin)[1]
                assert hashlib.sha256(pdf).hexdigest() == certificate["sha256"]
            for route in ("runs/7/", "calibrations/7/", "certificates/1/", "audit-entries/7/"):
                before, after = (lab.api(route, survivor.admin) for lab in (survivor, moved))
                assert before == after
            number = survivor.certificates[0]["number"]
            for lab in (survivor, moved):
                found = lab.api(f"certificates/?search={number[1:]}", survivor.admin)["results"]
                assert [each["number"] for each in found] == [number]
            assert moved.api("customers/", survivor.admin, {"name": "New"})["id"] == gone + 1


def test_ctrl_c_stops_everything(survivor):
    os.killpg(survivor.process.pid, signal.SIGINT)
    assert survivor.process.wait(30) == 0
    wait_for(lambda: not survivor.processes())
    assert listening(survivor.port) is False, survivor.log
    assert "Traceback" not in survivor.log, survivor.log
