"""Serializers that only describe what other code reads or writes."""

from typing import Any

from rest_framework import serializers


def shape(name: str, /, **fields: serializers.Field) -> type[serializers.Serializer]:
    return type(f"{name}Serializer", (serializers.Serializer,), fields)


def optional(text: str = "") -> serializers.FloatField:
    return serializers.FloatField(required=False, allow_null=True, help_text=text or None)


def numbers(*names: str, null: bool = False) -> dict[str, serializers.Field]:
    return {name: serializers.FloatField(allow_null=null) for name in names}


def figure(text: str = "", null: bool = False) -> serializers.FloatField:
    return serializers.FloatField(allow_null=null, help_text=text or None)


def texts() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


def many(kind: type[serializers.Serializer], most: int, **options: Any) -> serializers.ListSerializer:
    """Its length is checked before its items are."""
    return serializers.ListSerializer(child=kind(), max_length=most, **options)
