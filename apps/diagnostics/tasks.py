from functools import partial
from typing import Any

from apps.core import jobs, services
from apps.core.jobs import rejudging
from apps.core.models import Job, JobState
from apps.instruments.models import Anemometer

from .models import Signal, SignalStatus
from .services import analysis, judging, signals, upgrading, verdicts


def _analyse(signal_id: int) -> jobs.Commit:
    signal = Signal.objects.select_related("run__anemometer__model", "file").get(pk=signal_id)
    return partial(_store, signal_id, analysis.analyse(signal))


def _store(signal_id: int, values: dict[str, Any]) -> None:
    signal = Signal.objects.get(pk=signal_id)
    services.change(None, signal, "could not analyse" if values["error"] else "analysed", **values)
    verdicts.request(signal.run.anemometer_id)


def _give_up(signal_id: int, error: str) -> None:
    _store(signal_id, {"status": SignalStatus.FAILED, "error": error, "analysis": {}})


def _reanalyse(anemometer_id: int) -> jobs.Commit:
    corrected = upgrading.corrected_analyses(anemometer_id)

    def store() -> None:
        # One that was queued meanwhile gets a newer analysis.
        for signal in Signal.objects.filter(pk__in=corrected, status=SignalStatus.ANALYSED):
            services.change(
                None, signal, "analysed", "The upgrade reads it otherwise.", **corrected[signal.pk]
            )
        verdicts.request(anemometer_id)

    return store


def _waits_for_analysis(anemometer_id: int) -> bool:
    if Signal.objects.filter(run__anemometer=anemometer_id, status=SignalStatus.QUEUED).exists():
        return True
    reanalysis = Job.objects.filter(kind=verdicts.REANALYSE, subject_id=anemometer_id)
    return reanalysis.exclude(state=JobState.FAILED).exists()


def _judge(anemometer_id: int) -> jobs.Commit:
    # While a signal waits, a verdict would rest on part of the evidence. Its analysis asks again.
    updates = [] if _waits_for_analysis(anemometer_id) else judging.Body(anemometer_id).judge()

    def store() -> None:
        for health, values in updates:
            verdicts.store(health.pk, values)

    return store


jobs.KINDS[signals.ANALYSE] = jobs.Kind(
    "Analysing the signal", Signal, _analyse, _give_up, signals.mark_queued, jobs.SIGNALS
)
jobs.KINDS[verdicts.JUDGE] = jobs.Kind("Judging the rotor", Anemometer, _judge)
jobs.KINDS[verdicts.REANALYSE] = jobs.Kind(
    "Analysing a rotor's signals after the upgrade",
    Anemometer,
    _reanalyse,
    on_failure=lambda anemometer_id, error: verdicts.request(anemometer_id),
    queue=jobs.SIGNALS,
)
rejudging.SOURCES["rotor"] = upgrading.ROTOR_CHECKS
