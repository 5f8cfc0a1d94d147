from functools import partial
from typing import Any

from apps.core import jobs, services

from .models import DynamicStatus, DynamicTest
from .services import fitting, records


def _fit(test_id: int) -> jobs.Commit:
    return partial(_store, test_id, fitting.evaluate(DynamicTest.objects.get(pk=test_id)))


def _store(test_id: int, values: dict[str, Any]) -> None:
    test = DynamicTest.objects.get(pk=test_id)
    services.change(None, test, "could not fit" if values["error"] else "fitted", **values)


def _give_up(test_id: int, error: str) -> None:
    _store(test_id, {"status": DynamicStatus.FAILED, "error": error})


def _queue_again(test_id: int) -> None:
    DynamicTest.objects.filter(pk=test_id).update(status=DynamicStatus.QUEUED, error="")


jobs.KINDS[records.FIT] = jobs.Kind("Fitting the dynamic test", DynamicTest, _fit, _give_up, _queue_again)
