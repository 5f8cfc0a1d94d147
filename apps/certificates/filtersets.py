from collections.abc import Sequence

import django_filters
from django.db.models import QuerySet

from apps.calibrations.filtersets import CalibrationFilterSet
from apps.calibrations.services import disclosure
from apps.core.roles import STAFF
from apps.web.filtersets import IdFilter, RecordFilterSet

from .models import Certificate


class CertificateFilterSet(RecordFilterSet):
    anemometer = IdFilter("calibration__anemometer")
    run = IdFilter("calibration__run")
    issued_from = django_filters.DateFilter("issued_on", "gte", label="From")
    issued_to = django_filters.DateFilter("issued_on", "lte", label="To")

    search_fields = ("number", "calibration__anemometer__serial_number", "calibration__run__order_reference")
    search_hint = "Number, serial or order"
    offered = ("status", "customer", "issued_from", "issued_to")
    page_names = {"issued_from": "from", "issued_to": "to"}

    class Meta:
        model = Certificate
        fields = ("number", "status", "calibration", "customer")

    @classmethod
    def containing(cls, rows: QuerySet[Certificate], words: Sequence[str]) -> QuerySet[Certificate]:
        return disclosure.matching(rows, cls.search_fields, words, run="calibration__run")

    def get_offered(self) -> Sequence[str]:
        return [name for name in self.offered if name != "customer" or self.user.role in STAFF]


class ReviewQueueFilterSet(CalibrationFilterSet):
    offered = ("conforms", "customer", "model", "tunnel", "performed_from", "performed_to")
