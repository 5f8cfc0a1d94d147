from collections.abc import Iterable

from apps.diagnostics.panels import checks as check_panels
from apps.instruments import panels as instrument_panels
from apps.instruments.forms import MODEL_FIELDS
from apps.instruments.models import AnemometerModel
from apps.studies import panels as study_panels
from apps.trends.panels import instrument as trend_panels
from apps.web.panels import Panel, facts_of, facts_panel
from apps.web.values import Link
from apps.web.views.detail import JoinedDetailView


class AnemometerModelDetailView(JoinedDetailView[AnemometerModel]):
    model = AnemometerModel
    template_name = "dashboard/anemometer_model.html"

    def get_actions(self) -> list[Link]:
        model = self.object
        user = self.user
        return [
            *trend_panels.fleet_action(model, user),
            *study_panels.model_actions(model, user),
            *super().get_actions(),
        ]

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        model = self.object
        user = self.user
        return {
            "facts": [facts_panel(facts_of(model, MODEL_FIELDS))],
            "anemometers": instrument_panels.anemometers_of_model(model, user),
            "harmonic_limits": check_panels.limits_of_model(model, user),
        }
