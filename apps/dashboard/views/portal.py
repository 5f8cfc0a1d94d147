"""A customer's home page."""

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
        return Certificate.visible_to(self.user).filter(
            calibration__in=self.get_filtered_queryset().values("current"), status__in=IN_FORCE
        )

    def get_actions(self) -> list[Link]:
        return (
            [self.download_link("zip", "Their certificates as ZIP")] if self._certificates().exists() else []
        )

    def get(self, request: HttpRequest) -> HttpResponseBase:
        return (
            documents.archive(self._certificates())
            if request.GET.get("format") == "zip"
            else super().get(request)
        )
