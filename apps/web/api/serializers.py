import math
from collections.abc import Mapping
from typing import Any

from django.db import models
from rest_framework import serializers

from apps.core import services
from apps.core.record import Record, required_text


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):
            self.fail("invalid")
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            raise serializers.ValidationError("Give a finite number.")
        return value


class VisibleRelation(serializers.PrimaryKeyRelatedField):
    """The id of an object that the user can see; any other does not exist for them."""

    default_error_messages = {"does_not_exist": "There is no such object with the id {pk_value}."}

    def get_queryset(self) -> models.QuerySet[Record]:
        assert self.queryset is not None
        return self.queryset.model.visible_to(self.context["user"])

    def to_internal_value(self, data: Any) -> Record:
        return super().to_internal_value(serializers.IntegerField().run_validation(data))


class Strict(serializers.Serializer):
    """Refuses unknown fields: a misspelt one would otherwise be lost without a word."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            names = [name[:60].encode(errors="replace").decode() for name in unknown[:20]]
            raise serializers.ValidationError({name: ["There is no such field."] for name in names})
        return super().to_internal_value(data)


class RecordSerializer(Strict, serializers.ModelSerializer):
    """Leaves the rules to the model, so that pages and routes share them."""

    serializer_related_field = VisibleRelation
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: Number,
    }

    def get_validators(self) -> list[Any]:
        return []

    def create(self, validated_data: dict[str, Any]) -> Any:
        model: Any = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        for name, value in validated_data.items():
            setattr(instance, name, value)
        return self.store(instance)

    def store(self, record: Any) -> Any:
        return services.save(self.context["user"], record)


class ReasonSerializer(Strict):
    reason = serializers.CharField(max_length=2000)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return attrs | {"reason": required_text("reason", attrs["reason"])}


class TableUploadSerializer(Strict):
    file = serializers.FileField(allow_empty_file=True)
    choices = serializers.CharField(
        default="",
        max_length=20_000,
        help_text=(
            'Answers to the reader\'s questions, such as {"columns": {"2": ""}, "decimal": ","}. '
            "The keys are columns, units, decimal, sheet and date_order (day, month or year)."
        ),
    )
