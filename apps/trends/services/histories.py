"""From the record to what the science takes."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import Case, F, JSONField, QuerySet, When
from django.db.models.functions import Coalesce

from apps.anemometry.ageing.control import reproducibility_for_instruments
from apps.anemometry.ageing.history import SPEEDS_MPS, Event, Observation, Period, split
from apps.calibrations.models import STANDING, Calibration, CalibrationStatus

from ..models import ServiceEvent, TrendSettings, TunnelControl, TunnelDoubt

PLAIN = ("performed_at", "performed_on", "slope", "offset", "air_density_kgm3", "rotor")


@dataclass(frozen=True)
class Result:
    observation: Observation
    anemometer: int
    run: int | None
    released_to: int | None
    place: str


@dataclass
class History:
    results: list[Result] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)

    def periods(self, released_to: Collection[int] | None = None) -> list[Period]:
        """Of all results, or of those released to these customers.

        A corrected run counts once, by its latest.
        """
        counted = {
            (each.run, None if each.run else each.observation.calibration): each.observation
            for each in self.results
            if released_to is None or each.released_to in released_to
        }
        return split(list(counted.values()), self.events)

    def released_periods(self) -> list[Period]:
        return self.periods({each.released_to for each in self.results if each.released_to})


def _common_uncertainty(step: dict[str, float]) -> float:
    """Of one step of a band. An older band does not state the output's."""
    return math.hypot(step["common_uncertainty_mps"], step.get("output_uncertainty_mps", 0))


class Reader:
    @cached_property
    def settings(self) -> TrendSettings:
        return TrendSettings.current()

    @cached_property
    def _controls(self) -> dict[int, TunnelControl]:
        return TunnelControl.objects.defer("points").in_bulk()

    @cached_property
    def _doubts(self) -> dict[int, list[TunnelDoubt]]:
        """By tunnel, those that keep results out of trends: not one whose failed runs are all rejected."""
        holding = list(TunnelDoubt.holding())
        failed = {pk for doubt in holding for pk in doubt.failed_calibrations}
        rejected = Calibration.objects.filter(pk__in=failed, status=CalibrationStatus.REJECTED)
        rejected_ids = set(rejected.values_list("pk", flat=True))
        found = defaultdict(list)
        for doubt in holding:
            if doubt.failed_calibrations - rejected_ids:
                found[doubt.tunnel_id].append(doubt)
        return found

    def results(self, calibrations: QuerySet[Calibration]) -> list[Result]:
        rows = calibrations.filter(slope__gt=0).order_by("pk")
        rows_of_values = rows.values(
            *PLAIN,
            "pk",
            "anemometer",
            "run",
            "customer",
            "released_at",
            "band",
            "tunnel",
            "tunnel__name",
            "external_laboratory",
            mark=Coalesce("run__stage", "external_stage"),
            # Another lab's certificate has no band, but may state each point's uncertainty.
            stated=Case(When(run=None, then=F("points")), output_field=JSONField()),
        )
        return [self._result(dict(row)) for row in rows_of_values]

    def _result(self, row: dict[str, Any]) -> Result:
        control = self._controls.get(row["tunnel"])
        of_chart = control.reproducibility_mps if control else None
        site = f"tunnel {row['tunnel']}" if row["tunnel"] else f"lab {row['external_laboratory'].casefold()}"
        observation = Observation(
            calibration=row["pk"],
            **{name: row[name] for name in PLAIN},
            stage=row["mark"],
            site=site,
            reproducibility_mps=reproducibility_for_instruments(of_chart, self.settings.reproducibility_mps),
            systematic_mps=self._systematic(row),
            tunnel_in_doubt=any(each.covers(row["performed_at"]) for each in self._doubts[row["tunnel"]]),
        )
        released_to = row["customer"] if row["released_at"] else None
        place = row["tunnel__name"] or row["external_laboratory"]
        return Result(observation, row["anemometer"], row["run"], released_to, place)

    def _systematic(self, row: dict[str, Any]) -> tuple[float, ...]:
        known = [(step["speed_mps"], _common_uncertainty(step)) for step in row["band"]] or [
            (point["reference_speed_mps"], point["reference_uncertainty_mps"] / 2)
            for point in row["stated"] or ()
            if point["reference_uncertainty_mps"]
        ]
        speeds, sizes = zip(*sorted(known or [(10, self.settings.unstated_uncertainty_mps)]), strict=True)
        return tuple(np.interp(SPEEDS_MPS, speeds, sizes).tolist())

    def histories(self, anemometer_ids: Collection[int]) -> dict[int, History]:
        found: dict[int, History] = defaultdict(History)
        for result in self.results(
            Calibration.objects.filter(anemometer__in=anemometer_ids, status__in=STANDING)
        ):
            found[result.anemometer].results.append(result)
        events = ServiceEvent.objects.filter(anemometer__in=anemometer_ids).order_by("pk")
        for anemometer_id, day, kind in events.values_list("anemometer", "occurred_on", "kind"):
            found[anemometer_id].events.append(Event(day, kind))
        return found
