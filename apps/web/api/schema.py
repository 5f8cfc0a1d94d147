from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import get_lib_doc_excludes
from drf_spectacular.utils import OpenApiParameter
from rest_framework.serializers import ChoiceField

# For each status, its meaning and a reply that the lab gives.
ERRORS: dict[str, tuple[str, dict[str, Any]]] = {
    "400": ("Bad input, keyed by field.", {"customer": ["Enter a whole number."]}),
    "401": ("The token is missing, unknown, revoked or expired.", {"detail": "This token is unknown."}),
    "403": ("The role or the token does not allow this.", {"detail": "Your role does not include this."}),
    "404": ("No such object that this user can see.", {"detail": "No Run matches the given query."}),
    "409": ("The object's state forbids this.", {"detail": "This run is closed and takes no more points."}),
    "429": (
        "Too many requests. The header Retry-After gives the seconds to wait.",
        {"detail": "Request was throttled. Expected available in 1 second."},
    ),
}
WRITE_ERRORS: dict[str, tuple[str, dict[str, Any]]] = {
    "400": (ERRORS["400"][0], {"serial_no": ["There is no such field."]}),
    "412": (
        "The record has changed since the ETag in If-Match was read.",
        {"detail": "Tunnel 1 has changed since you read it. Nothing was stored."},
    ),
    "413": ("The input is over a size limit.", {"detail": "The request is over the limit of 20 MB."}),
    "415": (
        "The body has another media type than this route takes.",
        {"detail": 'Unsupported media type "text/plain" in request.'},
    ),
    "422": (
        "The Idempotency-Key was used for another request.",
        {"detail": "This Idempotency-Key was used for another request. Nothing was stored."},
    ),
}

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description=(
        "Any text of up to 255 characters that is new for each request, such as a UUID. "
        "Repeating a request with the same key returns the first reply and stores nothing."
    ),
)
IF_MATCH = OpenApiParameter(
    "If-Match",
    str,
    OpenApiParameter.HEADER,
    description="The ETag with which you read the record. If the record has changed since, the reply is 412.",
)


def classes_without_public_docs() -> list[type]:
    """Their docstrings are for this code's readers, and must not describe what inherits from them."""
    # Not at the top: a view's class, as it is made, imports this module.
    from .serializers import RecordSerializer, Strict
    from .views import LabAPIView

    return [*get_lib_doc_excludes(), LabAPIView, RecordSerializer, Strict]


def _error(meaning: str, example: dict[str, Any]) -> dict[str, Any]:
    body = {"schema": {"type": "object", "additionalProperties": {}}, "example": example}
    return {"description": meaning, "content": {"application/json": body}}


class Schema(AutoSchema):
    def get_description(self) -> str:  # type: ignore[override]
        view: Any = self.view
        notes = [super().get_description()]
        if getattr(view, "action", None) == "list":
            notes.append("An unknown parameter narrows nothing. The reply names it in `ignored_parameters`.")
        notes.append(f"Roles: {', '.join(view.allowed_roles())}.")
        return "\n\n".join(filter(None, notes))

    def get_override_parameters(self) -> list[Any]:
        view: Any = self.view
        if self.method == "GET":
            return []
        parameters = [IDEMPOTENCY_KEY] if self.method == "POST" else []
        if view.stores and ("{" in self.path or self.method == "PATCH"):
            parameters.append(IF_MATCH)
        return parameters

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        # DRF forgets that a choice may be blank once it is read-only.
        model = getattr(getattr(field.parent, "Meta", None), "model", None)
        if model and isinstance(field, ChoiceField) and field.read_only:
            field.allow_blank = any(each.blank for each in model._meta.fields if each.name == field.source)
        return super()._map_serializer_field(field, direction, bypass_extensions)

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        errors = ERRORS if self.method == "GET" else ERRORS | WRITE_ERRORS
        described = {code: _error(*error) for code, error in errors.items()}
        return super()._get_response_bodies(direction) | described
