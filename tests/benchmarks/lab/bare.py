"""The yardstick for POST runs/: a DRF view that checks and stores the same 14 rows, and does nothing else."""

from django.db import transaction
from django.urls import path
from rest_framework import generics, serializers

from apps.calibrations.models import Point, Run


class PointSerializer(serializers.ModelSerializer):
    frequency_hz = serializers.FloatField(source="output")
    frequency_uncertainty_hz = serializers.FloatField(source="output_uncertainty")

    class Meta:
        model = Point
        fields = (
            "frequency_hz",
            "frequency_uncertainty_hz",
            "reference_speed_mps",
            "reference_uncertainty_mps",
        )


class RunSerializer(serializers.ModelSerializer):
    points = PointSerializer(many=True)

    class Meta:
        model = Run
        fields = ("id", "anemometer", "tunnel", "performed_at", "points")

    @transaction.atomic
    def create(self, values):
        points = values.pop("points")
        fixed = dict.fromkeys(("customer_id", "procedure_id", "setup_id", "created_by_id"), 1)
        run = Run.objects.create(**values, **fixed, performed_on=values["performed_at"].date())
        Point.objects.bulk_create(
            Point(run=run, position=number, **point) for number, point in enumerate(points, 1)
        )
        return run


view = generics.CreateAPIView.as_view(
    serializer_class=RunSerializer, authentication_classes=[], permission_classes=[], throttle_classes=[]
)
urlpatterns = [path("api/v1/runs/", view)]
