from collections.abc import Sequence

from apps.web.filtersets import RecordFilterSet

from .models import Anemometer, AnemometerModel, Rotor


class AnemometerModelFilterSet(RecordFilterSet):
    search_fields = ("manufacturer", "name")
    search_hint = "Manufacturer or name"
    offered = ("output",)

    class Meta:
        model = AnemometerModel
        fields = ("manufacturer", "name", "output")


class RotorFilterSet(RecordFilterSet):
    search_fields = ("serial_number",)
    search_hint = "Serial number"
    offered = ("cup_shape",)

    class Meta:
        model = Rotor
        fields = ("serial_number", "cup_shape")


class AnemometerFilterSet(RecordFilterSet):
    search_fields = ("serial_number", "rotor__serial_number", "model__name", "model__manufacturer")
    search_hint = "Serial number or model"
    offered: Sequence[str] = ("model", "customer")

    class Meta:
        model = Anemometer
        fields = ("serial_number", "model", "customer", "rotor")
