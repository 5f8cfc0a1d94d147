import errno
import io
from unittest import mock

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection

from apps.calibrations.models import Point, Run
from apps.core import files
from apps.core.models import AuditEntry, Job
from apps.diagnostics.models import Signal
from tests.diagnostics.recordings import edges, send


def counts():
    return [model.objects.count() for model in (Run, Point, Signal, Job, AuditEntry)]


def test_a_storage_without_paths_serves_signals_and_certificates(lab, settings):
    settings.STORAGES = {
        **settings.STORAGES,
        "default": {"BACKEND": "django.core.files.storage.InMemoryStorage"},
    }
    result = lab.calibrate(mounting_diameter_mm=34)
    signal = send(lab, result["run"], edges())
    lab.work()
    certificate = lab.certify(result)
    assert lab.admin.get(f"signals/{signal['id']}/")["status"] == "analysed"
    assert lab.customer.get(f"certificates/{certificate['id']}/pdf/").startswith(b"%PDF")
    first, second = (files.store(None, b"same") for _ in range(2))
    assert [
        name for name in files.default_storage.listdir(first.path[:2])[1] if name.startswith(first.sha256)
    ] == [second.sha256]
    call_command("verify", stdout=io.StringIO())


def test_a_full_disk_refuses_a_file_and_leaves_no_part_of_it(lab, tmp_path):
    run = lab.calibrate()["run"]
    lab.machine.api.raise_request_exception = False
    before = counts()
    with mock.patch("os.fsync", side_effect=OSError(errno.ENOSPC, "No space left on device")):
        assert "disk is full" in send(lab, run, edges(), expect=507)["detail"]
    assert counts() == before
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == []


@pytest.mark.parametrize(("code", "status"), [("SQLITE_FULL", 507), ("SQLITE_BUSY", 503)])
def test_a_database_that_fails_midway_stores_no_part_of_a_run(lab, code, status):
    def fail_at_the_job(execute, sql, *more):
        if sql.startswith('INSERT INTO "core_job"'):
            cause = Exception()
            cause.sqlite_errorname = code
            raise OperationalError from cause
        return execute(sql, *more)

    lab.machine.api.raise_request_exception = False
    before = counts()
    with connection.execute_wrapper(fail_at_the_job):
        lab.machine.post("runs/", lab.run_body(), status, headers={"Idempotency-Key": "k"})
    assert counts() == before
    lab.machine.post("runs/", lab.run_body(), headers={"Idempotency-Key": "k"})
