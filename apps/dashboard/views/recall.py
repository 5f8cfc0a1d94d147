"""Whom to tell when a piece of equipment, or one of its certificates, proves wrong."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from apps.calibrations.models import Calibration
from apps.calibrations.services import traceability
from apps.core.roles import STAFF
from apps.tunnels.models import Equipment, EquipmentCertificate
from apps.web.values import Link
from apps.web.views.list import RecordListView

from ..filtersets import RecallFilterSet
from ..tables import RecallTable


class RecallView(RecordListView[Calibration]):
    model = Calibration
    table_class = RecallTable
    filterset_class = RecallFilterSet
    roles = STAFF
    subject_model: type[Equipment | EquipmentCertificate]
    empty_text = "No calibration has relied on it."

    @cached_property
    def subject(self) -> Any:
        return get_object_or_404(self.subject_model.visible_to(self.user), pk=self.kwargs["pk"])

    def get_filtered_queryset(self) -> QuerySet[Any]:
        return super().get_filtered_queryset().filter(traceability.relying_on(self.subject))

    def get_actions(self) -> list[Link]:
        return [Link("Open the equipment", self.subject.get_absolute_url())]

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        piece = self.subject if isinstance(self.subject, Equipment) else self.subject.equipment
        if count := traceability.conflicting_runs(piece).count():
            self.intro = (
                f"This list may be incomplete. Runs that disagree with the days in service of {piece}: "
                f"{count}. Open the equipment to see them."
            )
        return super().get(request)


class EquipmentRecallView(RecallView):
    subject_model = Equipment

    def get_title(self) -> str:
        return f"Calibrations that relied on {self.subject}"


class CertificateRecallView(RecallView):
    subject_model = EquipmentCertificate

    def get_title(self) -> str:
        return f"Calibrations that relied on certificate {self.subject} of {self.subject.equipment}"
