from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework.serializers import ChoiceField

ERRORS = {
    "400": "Bad input, keyed by field.",
    "401": "The token is missing, unknown, revoked or expired.",
    "403": "The role or the token does not allow this.",
    "404": "No such object that this user can see.",
    "409": "The object's state forbids this.",
    "429": "Too many requests. The header Retry-After gives the seconds to wait.",
}
WRITE_ERRORS = {
    "413": "The input is over a size limit.",
    "415": "The body has another media type than this route takes.",
    "422": "The Idempotency-Key was used for another request.",
}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if self.method != "POST":
            return []
        description = "Repeating a request with the same key returns the first reply and stores nothing."
        return [OpenApiParameter("Idempotency-Key", str, OpenApiParameter.HEADER, description=description)]

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        # DRF forgets that a choice may be blank once it is read-only.
        model = getattr(getattr(field.parent, "Meta", None), "model", None)
        if model and isinstance(field, ChoiceField) and field.read_only:
            field.allow_blank = any(each.blank for each in model._meta.fields if each.name == field.source)
        return super()._map_serializer_field(field, direction, bypass_extensions)

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        errors = ERRORS if self.method == "GET" else ERRORS | WRITE_ERRORS
        body = {"application/json": {"schema": {"type": "object", "additionalProperties": {}}}}
        described = {code: {"description": text, "content": body} for code, text in errors.items()}
        return super()._get_response_bodies(direction) | described
