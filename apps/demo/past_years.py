"""Simulated years of results, brought in as a lab would: from a table."""

import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from apps.accounts.models import User
from apps.calibrations.models import Calibration
from apps.core import services
from apps.energy.models import AepAssessment, PowerCurve
from apps.energy.services import assessments
from apps.instruments.models import Anemometer, AnemometerModel
from apps.trends.history_table import KIND
from apps.trends.models import EventKind, ReferenceAnemometer, ServiceEvent
from apps.trends.services import imports
from apps.tunnels.models import Tunnel

from .immediate_jobs import run_now

NOISE_MPS = 0.004
USUAL_DENSITY = 1.2
# Made up for the sample: no measured coefficients are at hand.
SLOPE_PER_DENSITY = -0.004
OFFSET_PER_DENSITY = -0.5
STABLE = "SIM-STABLE"
DRIFTING = "SIM-DRIFTING"
REPAIRED = "SIM-REPAIRED"
SENSITIVE = "SIM-DENSITY"
REFERENCE = "SIM-REFERENCE"


def _day(years_ago: float) -> date:
    return timezone.localdate() - timedelta(days=round(365.25 * years_ago))


def _seasonal_density(years_ago: float) -> float:
    return USUAL_DENSITY + 0.045 * math.cos(math.tau * _day(years_ago).timetuple().tm_yday / 365)


class PastYears:
    def __init__(
        self, staff: User, signatory: User, customer: User, model: AnemometerModel, tunnel: Tunnel
    ) -> None:
        self.staff = staff
        self.signatory = signatory
        self.customer = customer
        self.model = model
        self.tunnel = tunnel
        self.chance = random.Random(2012)
        self.events = list[tuple[str, date, str]]()

    def _row(
        self, serial: str, years_ago: float, shift_mps: float, density: float | None = None, stage: str = ""
    ) -> str:
        own = random.Random(serial)
        shift = shift_mps + self.chance.gauss(0, NOISE_MPS)
        slope = own.gauss(0.046, 0.00015)
        offset = own.gauss(0.24, 0.015)
        # Worn bearings mostly raise the offset.
        slope = slope * (1 + 0.03 * shift)
        offset = offset + 0.7 * shift
        if density:
            slope += SLOPE_PER_DENSITY * (density - USUAL_DENSITY)
            offset += OFFSET_PER_DENSITY * (density - USUAL_DENSITY)
        air = density or USUAL_DENSITY + self.chance.uniform(-0.006, 0.006)
        owner = "The lab's own" if serial == REFERENCE else str(self.customer.customer)
        return f"{serial},{_day(years_ago)},{slope:.6f},{offset:.4f},{air:.3f},{stage},{owner}"

    def _campaigns(self, serial: str, visits: list[float], field_share: float) -> None:
        for start, end in pairwise(visits):
            back = start - 0.02 - (start - end - 0.04) * field_share
            self.events += [
                (serial, _day(start - 0.02), EventKind.DEPLOYED),
                (serial, _day(back), EventKind.STORED),
            ]

    def _rows(self) -> Iterator[str]:
        yearly = [5.1, 4.1, 3.1, 2.1, 1.1, 0.1]
        for ago in yearly:
            yield self._row(STABLE, ago, 0)
            yield self._row(DRIFTING, ago, 0.013 * (yearly[0] - ago))
        self._campaigns(STABLE, yearly, 0.2)
        self._campaigns(DRIFTING, yearly, 0.95)
        for ago, shift, stage in (
            (5.2, 0, ""),
            (4.2, 0.03, ""),
            (3.2, 0.08, ""),
            (2.2, 0.16, "as found"),
            (2.2, 0, "as left"),
            (1.2, 0, ""),
            (0.2, 0.005, ""),
        ):
            yield self._row(REPAIRED, ago, shift, stage=stage)
        self.events.append((REPAIRED, _day(2.2), EventKind.BEARINGS_CHANGED))
        for ago in (4.55, 4.0, 3.3, 2.5, 1.95, 1.4, 0.8, 0.15):
            yield self._row(SENSITIVE, ago, 0, _seasonal_density(ago))
        for number, (years, share) in enumerate(((2, 0.9), (3, 0.5), (4, 0.8), (2.5, 0.1), (3.5, 0.3)), 1):
            yield self._row(f"SIM-20{number:02}", years + 0.9, 0)
            yield self._row(f"SIM-20{number:02}", 0.9, years * (0.013 * share + 0.002 * (1 - share)))
            self._campaigns(f"SIM-20{number:02}", [years + 0.9, 0.9], share)
        for month in range(24):
            yield self._row(REFERENCE, month / 12 + 0.01, 0)
        # Customers get a model's sensitivity only if it rests on three instruments.
        for serial in ("SIM-2006", "SIM-2007"):
            for ago in (2.1, 1.6, 0.85, 0.35):
                yield self._row(serial, ago, 0, _seasonal_density(ago))

    def build(self) -> None:
        heading = "Serial number,Date,Slope A,Offset B,Air density,As found or as left,Customer"
        file = SimpleUploadedFile("simulated-history.csv", "\n".join([heading, *self._rows()]).encode())
        source = imports.receive(self.staff, KIND.receive(file), model=self.model, tunnel=self.tunnel)
        run_now(imports.CHECK, source.pk)
        imports.confirm(self.staff, source)
        run_now(imports.STORE, source.pk)
        imports.release(self.signatory, source)
        named = {each.serial_number: each for each in Anemometer.objects.filter(model=self.model)}
        for serial, day, kind in self.events:
            services.save(self.staff, ServiceEvent(anemometer=named[serial], kind=kind, occurred_on=day))
        services.save(
            self.staff, ReferenceAnemometer(tunnel=self.tunnel, anemometer=named[REFERENCE], since=_day(2))
        )
        for user in (self.staff, self.customer):
            site: dict[str, Any] = {
                "site_name": "Sample ridge",
                "altitude_m": 900,
                "temperature_c": 11,
                "mean_speeds_mps": [7.5],
            }
            assessment = AepAssessment(
                calibration=Calibration.objects.filter(anemometer=named[SENSITIVE])[0],
                power_curve=PowerCurve.objects.earliest("pk"),
                price_per_mwh=60,
                currency="EUR",
                **site,
            )
            assessments.create(user, assessment)
