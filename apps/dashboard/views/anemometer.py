from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.calibrations.panels import run as run_panels
from apps.diagnostics.panels import checks as check_panels
from apps.diagnostics.panels import findings as finding_panels
from apps.dynamics.panels import constants as dynamics_panels
from apps.energy.panels import assessments as energy_panels
from apps.instruments import panels as instrument_panels
from apps.instruments.models import Anemometer
from apps.instruments.services import merging
from apps.studies import panels as study_panels
from apps.trends.panels import instrument as trend_panels
from apps.web.panels import Panel
from apps.web.values import Link
from apps.web.views.detail import JoinedDetailView

from ..panels import anemometer as anemometer_panels
from ..panels import timeline


class AnemometerDetailView(JoinedDetailView[Anemometer]):
    model = Anemometer
    template_name = "dashboard/anemometer.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if successor := merging.successor(self.user, self.kwargs["pk"]):
            messages.info(request, f"That instrument was listed twice, and has been merged into {successor}.")
            return redirect(successor)
        return super().get(request, **kwargs)

    def get_actions(self) -> list[Link]:
        anemometer = self.object
        user = self.user
        return [
            *run_panels.enter_run_action(anemometer, user),
            *energy_panels.instrument_actions(anemometer, user),
            *study_panels.instrument_actions(anemometer, user),
            *super().get_actions(),
            *instrument_panels.merge_action(anemometer, user),
        ]

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        anemometer = self.object
        user = self.user
        trend = trend_panels.report_for(anemometer, user)
        return {
            "rotor_finding": finding_panels.finding_of_instrument(anemometer, user),
            "trend_refreshing": trend_panels.refreshing_notice(trend),
            "unmarked_stages": trend_panels.unmarked_on_a_service_day(anemometer, user),
            "withdrawn": anemometer_panels.withdrawn_notice(anemometer, user),
            "facts": instrument_panels.anemometer_facts(anemometer, user),
            "current_constants": anemometer_panels.current_constants(anemometer, user),
            "timeline": [timeline.panel(anemometer, user)],
            "ageing": trend_panels.ageing(anemometer, trend, user),
            "assessments": energy_panels.assessments_of_instrument(anemometer, user),
            "five_constants": dynamics_panels.five_constants(anemometer, user),
            "rotor_checks": check_panels.checks_of_instrument(anemometer, user),
        }
