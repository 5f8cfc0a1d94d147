from typing import Any

from apps.core.api.serializers import RecordSerializer
from apps.core.api.views import Records, filters_on

from . import services
from .forms import MODEL_FIELDS, ROTOR_FIELDS
from .models import Anemometer, AnemometerModel, Rotor


class AnemometerModelSerializer(RecordSerializer):
    class Meta:
        model = AnemometerModel
        fields = ("id", *MODEL_FIELDS, "created_at")


class AnemometerModels(Records):
    model, serializer_class = AnemometerModel, AnemometerModelSerializer
    filterset_class = filters_on(AnemometerModel, "manufacturer", "name", "output")
    search_fields = ("manufacturer", "name")


class RotorSerializer(RecordSerializer):
    class Meta:
        model = Rotor
        fields = ("id", *ROTOR_FIELDS, "created_at")


class Rotors(Records):
    model, serializer_class = Rotor, RotorSerializer
    filterset_class, search_fields = filters_on(Rotor, "serial_number"), ("serial_number",)


class AnemometerSerializer(RecordSerializer):
    class Meta:
        model = Anemometer
        fields = ("id", "model", "serial_number", "customer", "rotor", "created_at")
        extra_kwargs = {"rotor": {"validators": [], "help_text": "Fitting it takes it off any other body."}}

    def store(self, record: Any) -> Anemometer:
        return services.save_anemometer(self.context["user"], record)


class Anemometers(Records):
    """The lab's staff register them; a tunnel account cannot. Two models may share a serial number."""

    model, serializer_class = Anemometer, AnemometerSerializer
    filterset_class = filters_on(Anemometer, "serial_number", "model", "customer", "rotor")
    search_fields = ("serial_number",)
