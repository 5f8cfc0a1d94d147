from typing import Any

from rest_framework import serializers

from apps.core.api.serializers import Number

from ..inputs import Quantity


def number(quantity: Quantity, required: bool = True) -> Number:
    message = f"Give a value {quantity.limits}."
    return Number(
        required=required,
        min_value=quantity.lowest,
        max_value=quantity.highest,
        help_text=f"{quantity.label}. {quantity.hint}".strip(),
        error_messages={"min_value": message, "max_value": message},
    )


def many(kind: type[serializers.Serializer], most: int, **options: Any) -> serializers.ListSerializer:
    """Its length is checked before its items are."""
    return serializers.ListSerializer(child=kind(), max_length=most, **options)


def figure(help_text: str | None = None, known: bool = True) -> serializers.FloatField:
    return serializers.FloatField(allow_null=not known, help_text=help_text)


def texts() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())
