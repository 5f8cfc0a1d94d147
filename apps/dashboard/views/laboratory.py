from collections.abc import Iterable

from django.urls import reverse

from apps.accounts import panels as account_panels
from apps.accounts.models import Laboratory
from apps.certificates import panels as certificate_panels
from apps.core.roles import ADMINS
from apps.trends.panels import settings as trend_settings_panels
from apps.web.panels import Panel
from apps.web.values import Link
from apps.web.views.detail import JoinedDetailView


class LaboratoryDetailView(JoinedDetailView[Laboratory]):
    model = Laboratory
    template_name = "dashboard/laboratory.html"

    def get_object(self) -> Laboratory:
        return Laboratory.current()

    def get_actions(self) -> list[Link]:
        return [Link("Edit", reverse("laboratory-edit"))] if self.user.role in ADMINS else []

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        laboratory = self.object
        user = self.user
        return {
            "facts": account_panels.laboratory_facts(laboratory),
            "logo": account_panels.logo(laboratory),
            "signing_key": certificate_panels.signing_key(user),
            "trend_settings": trend_settings_panels.trend_settings(user),
        }
