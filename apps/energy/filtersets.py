from apps.web.filtersets import IdFilter, RecordFilterSet

from .models import AepAssessment, PowerCurve


class PowerCurveFilterSet(RecordFilterSet):
    search_fields = ("name", "source")
    search_hint = "Name"

    class Meta:
        model = PowerCurve
        fields = ("name", "shared")


class AepAssessmentFilterSet(RecordFilterSet):
    anemometer = IdFilter("calibration__anemometer")

    search_fields = ("calibration__anemometer__serial_number", "site_name")
    search_hint = "Serial number or site"
    offered = ("power_curve",)

    class Meta:
        model = AepAssessment
        fields = ("calibration", "power_curve", "status")
