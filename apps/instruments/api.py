from typing import Any

from django.shortcuts import redirect
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.web.api.serializers import ReasonSerializer, RecordSerializer, VisibleRelation
from apps.web.api.views import RecordViewSet

from .filtersets import AnemometerFilterSet, AnemometerModelFilterSet, RotorFilterSet
from .forms import MODEL_FIELDS, ROTOR_FIELDS
from .models import Anemometer, AnemometerModel, Rotor
from .services import anemometers, merging


class AnemometerModelSerializer(RecordSerializer):
    class Meta:
        model = AnemometerModel
        fields = ("id", *MODEL_FIELDS, "created_at")


class AnemometerModelViewSet(RecordViewSet[AnemometerModel]):
    model = AnemometerModel
    serializer_class = AnemometerModelSerializer
    filterset_class = AnemometerModelFilterSet


class RotorSerializer(RecordSerializer):
    class Meta:
        model = Rotor
        fields = ("id", *ROTOR_FIELDS, "created_at")


class RotorViewSet(RecordViewSet[Rotor]):
    model = Rotor
    serializer_class = RotorSerializer
    filterset_class = RotorFilterSet


class AnemometerSerializer(RecordSerializer):
    class Meta:
        model = Anemometer
        fields = ("id", "model", "serial_number", "customer", "rotor", "created_at")
        extra_kwargs = {"rotor": {"validators": [], "help_text": "Fitting it takes it off any other body."}}

    def store(self, record: Anemometer) -> Anemometer:
        return anemometers.save_anemometer(self.context["user"], record)


class MergeSerializer(ReasonSerializer):
    into = VisibleRelation(queryset=Anemometer.objects.all(), help_text="The anemometer that stays.")


class AnemometerViewSet(RecordViewSet[Anemometer]):
    """The lab's staff register them; a tunnel account cannot. Two models may share a serial number."""

    model = Anemometer
    serializer_class = AnemometerSerializer
    filterset_class = AnemometerFilterSet

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        """An anemometer that was merged into another answers 301, with that one's address."""
        if successor := merging.successor(self.user, int(kwargs["pk"])):
            return redirect("api-anemometers-detail", successor.pk, permanent=True)
        return super().retrieve(request, *args, **kwargs)

    @extend_schema(request=MergeSerializer)
    @action(["post"], detail=True)
    def merge(self, request: Request, pk: str) -> Response:
        """Move all its records to the anemometer `into`, with a `reason`, and remove it.

        The reply is the one that stays. 409 while a certificate in force names the one that goes.
        """
        anemometer = self.get_object()
        return self.reply(merging.merge(self.user, anemometer, **self.valid(MergeSerializer)))
