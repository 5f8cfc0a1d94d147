"""The job that fits a run. `services.runs` and `services.corrections` ask for it."""

from functools import partial

from apps.anemometry.line import CannotFit
from apps.core import jobs, services

from .models import Run, RunStatus
from .services import results, runs


def fit_run(run_id: int) -> jobs.Commit:
    run = Run.objects.select_related("anemometer__model", "rotor", "setup").get(pk=run_id)
    try:
        calibration = results.result_of(run)
    except CannotFit as error:
        return partial(_fail, run_id, str(error))

    def store() -> None:
        services.save(None, calibration, action="fitted")
        Run.objects.filter(pk=run_id).update(status=RunStatus.FITTED, error="", calibration=calibration)

    return store


def _fail(run_id: int, error: str) -> None:
    services.change(None, Run.objects.get(pk=run_id), "could not fit", status=RunStatus.FAILED, error=error)


def _queue_again(run_id: int) -> None:
    Run.objects.filter(pk=run_id).update(status=RunStatus.QUEUED, error="")


jobs.KINDS[runs.FIT] = jobs.Kind("Fitting", Run, work=fit_run, on_failure=_fail, on_retry=_queue_again)
