"""A customer's home page."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase

from apps.certificates.models import IN_FORCE, Certificate
from apps.certificates.services import documents
from apps.core.roles import Role
from apps.instruments.models import Anemometer
from apps.web.values import Link
from apps.web.views.list import RecordListView

from ..filtersets import PortalFilterSet
from ..tables import PortalTable


class PortalView(RecordListView[Anemometer]):
    model = Anemometer
    table_class = PortalTable
    filterset_class = PortalFilterSet
    roles = (Role.CUSTOMER,)
    title = "Your instruments"
    template_name = "dashboard/portal.html"
    intro = "Wind speed = slope × output + offset, as the latest certificate states it."
    empty_text = "Your instruments appear here once the lab has received them."
    export_label = "Slopes and offsets as CSV"
    export_name = "slopes-and-offsets"

    def _certificates(self) -> QuerySet[Certificate]:
        anemometers: QuerySet[Any] = self.get_filtered_queryset()
        in_force = Certificate.visible_to(self.user).filter(status__in=IN_FORCE)
        return in_force.filter(calibration__in=anemometers.values("current"))

    def get_actions(self) -> list[Link]:
        if not self._certificates().exists():
            return []
        return [self.download_link("zip", "Their certificates as ZIP")]

    def get(self, request: HttpRequest) -> HttpResponseBase:
        if request.GET.get("format") == "zip":
            return documents.archive(self._certificates())
        return super().get(request)
