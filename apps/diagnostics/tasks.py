from functools import partial
from typing import Any

from apps.core import jobs, services
from apps.instruments.models import Anemometer

from .models import Signal, SignalStatus
from .services import analysis, judging, signals, verdicts


def _analyse(signal_id: int) -> jobs.Commit:
    signal = Signal.objects.select_related("run__anemometer__model", "file").get(pk=signal_id)
    return partial(_store, signal_id, analysis.analyse(signal))


def _store(signal_id: int, values: dict[str, Any]) -> None:
    signal = Signal.objects.get(pk=signal_id)
    services.change(None, signal, "could not analyse" if values["error"] else "analysed", **values)
    verdicts.request(signal.run.anemometer_id)


def _give_up(signal_id: int, error: str) -> None:
    _store(signal_id, {"status": SignalStatus.FAILED, "error": error, "analysis": {}})


def _judge(anemometer_id: int) -> jobs.Commit:
    # While a signal waits, a verdict would rest on part of the evidence. Its analysis asks again.
    waiting = Signal.objects.filter(run__anemometer=anemometer_id, status=SignalStatus.QUEUED).exists()
    updates = [] if waiting else judging.Body(anemometer_id).judge()

    def store() -> None:
        for health, values in updates:
            verdicts.store(health.pk, values)

    return store


jobs.KINDS[signals.ANALYSE] = jobs.Kind(
    "Analysing the signal", Signal, _analyse, _give_up, signals.mark_queued, jobs.SIGNALS
)
jobs.KINDS[verdicts.JUDGE] = jobs.Kind("Judging the rotor", Anemometer, _judge)
