import math
import threading
from datetime import timedelta
from unittest import mock

import pytest
from django.utils import timezone

from apps.calibrations.models import Calibration
from apps.calibrations.services import results
from apps.core import jobs
from apps.core.jobs.waking import broker
from apps.core.models import Heartbeat, Job
from tests.diagnostics import recordings


@pytest.fixture
def run(lab):
    return lab.machine.post("runs/", lab.run_body())["id"]


def overdue(**values):
    Job.objects.update(due_at=timezone.now() - timedelta(seconds=1), **values)


def test_a_task_that_runs_twice_fits_once(lab, run):
    job = Job.objects.get()
    jobs.run(job.pk)
    jobs.run(job.pk)
    assert Calibration.objects.count() == 1
    assert Job.objects.filter(kind="fit_run").count() == 0


def test_a_run_is_accepted_with_the_broker_down_and_swept_up_later(lab, django_capture_on_commit_callbacks):
    with mock.patch("celery.Celery.send_task", side_effect=ConnectionError) as send:
        with django_capture_on_commit_callbacks(execute=True):
            lab.machine.post("runs/", lab.run_body())
        broker.settle()
        assert send.call_count == 1
        jobs.sweep()
        assert send.call_count == 1
    overdue()
    broker.failed_at = -math.inf
    with mock.patch("celery.Celery.send_task", side_effect=lambda name, args, **_: jobs.run(*args)):
        jobs.sweep()
    assert Calibration.objects.count() == 1


def test_a_result_of_input_that_was_corrected_meanwhile_is_thrown_away(lab, run):
    def corrected_during_the_fit(stale, fit=results.result_of):
        result = fit(stale)
        lab.technician.patch(f"runs/{run}/points/1/", {"frequency_hz": 81, "reason": "x"})
        return result

    with mock.patch.object(results, "result_of", corrected_during_the_fit):
        jobs.run(Job.objects.get().pk)
    assert not Calibration.objects.exists()
    assert lab.result_of(run)["points"][0]["frequency_hz"] == 81


def test_a_dead_workers_job_is_taken_back_but_not_for_ever(lab, run):
    with mock.patch("celery.Celery.send_task"):
        Job.objects.update(state="running", attempts=1, lease="held")
        jobs.sweep()
        assert Job.objects.get().state == "running"
        overdue()
        jobs.sweep()
        assert Job.objects.get().state == "queued"
        overdue(state="running", attempts=jobs.MAX_ATTEMPTS)
        jobs.sweep()
    assert "worker stopped" in lab.admin.get(f"runs/{run}/")["error"]


def test_a_failure_while_storing_leaves_nothing_and_can_be_retried(lab, run):
    with mock.patch("apps.core.audit.entry_hash", side_effect=[OSError("Disk full")] * 3 + ["0" * 64]):
        lab.work()
    assert Calibration.objects.count() == 0
    assert lab.admin.get(f"runs/{run}/")["status"] == "failed"
    assert "Disk full" in lab.technician.page("/")
    lab.technician.submit(f"/jobs/{Job.objects.get().pk}/retry/")
    assert lab.result_of(run)["conforms"]


def test_health_needs_a_living_worker(lab, client):
    assert client.get("/health/").json() == {"database": True, "worker": False}
    assert "No worker is running" in lab.technician.page("/")
    Heartbeat.objects.create(worker="w", duties="main", seen_at=timezone.now())
    assert client.get("/health/").status_code == 503
    assert "No worker takes the signals queue" in lab.technician.page("/")
    Heartbeat.objects.create(worker="s", duties="signals", seen_at=timezone.now())
    assert client.get("/health/").status_code == 200
    Heartbeat.objects.update(seen_at=timezone.now() - timedelta(minutes=1))
    assert client.get("/health/").status_code == 503


def test_a_signal_goes_to_its_own_queue(lab, django_capture_on_commit_callbacks):
    with mock.patch("celery.Celery.send_task") as task:
        with django_capture_on_commit_callbacks(execute=True):
            recordings.send(lab, lab.machine.post("runs/", lab.run_body())["id"], recordings.edges())
        broker.settle()
    queues = {
        Job.objects.get(pk=call.kwargs["args"][0]).kind: call.kwargs["queue"] for call in task.call_args_list
    }
    assert queues["fit_run"] == "main"
    assert queues["analyse_signal"] == "signals"


def test_a_run_is_accepted_while_the_broker_hangs(lab, django_capture_on_commit_callbacks):
    answered = threading.Event()
    waited = []
    with mock.patch("celery.Celery.send_task", side_effect=lambda *_, **__: waited.append(answered.wait(30))):
        with django_capture_on_commit_callbacks(execute=True):
            lab.machine.post("runs/", lab.run_body())
        answered.set()
        broker.settle()
    assert waited == [True]


def test_a_broker_that_failed_is_not_asked_again_at_once():
    with mock.patch("celery.Celery.send_task", side_effect=TimeoutError) as task:
        assert [broker.wake(job, "main") for job in (1, 2)] == [False, False]
    assert task.call_count == 1
    broker.failed_at = -math.inf
