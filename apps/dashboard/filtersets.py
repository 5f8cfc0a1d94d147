import django_filters

from apps.calibrations.filtersets import CalibrationFilterSet
from apps.instruments.filtersets import AnemometerFilterSet


class PortalFilterSet(AnemometerFilterSet):
    calibrated_from = django_filters.DateFilter("calibrated_on", "gte", label="From")
    calibrated_to = django_filters.DateFilter("calibrated_on", "lte", label="To")

    offered = ("model", "calibrated_from", "calibrated_to")
    page_names = {"calibrated_from": "from", "calibrated_to": "to"}


class RecallFilterSet(CalibrationFilterSet):
    offered = ("status", "customer", "performed_from", "performed_to")
