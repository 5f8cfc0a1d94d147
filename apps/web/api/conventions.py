"""Parsing, paging, permission and errors. Named in the settings, so it imports no view."""

import json
from collections.abc import Mapping
from typing import IO, Any

from django.core.exceptions import ValidationError
from rest_framework import exceptions, negotiation, pagination, parsers, permissions
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.errors import Refusal, TooLarge, errors_by_field

DEEPEST_NESTING = 12
# Parsed, JSON takes up to 30 times the room of its text. A run's raw samples are many numbers, in few lists.
MOST_VALUES = 2_500_000
MOST_TEXTS_AND_GROUPS = 200_000
# Each item of a list may cost a message of its own.
LONGEST_LIST = 20_000


class JsonParser(parsers.JSONParser):
    """Lets NaN and Infinity through, so that the field that gets one can be named."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        content = stream.read()
        _check_counts(content)
        try:
            data = json.loads(content, object_pairs_hook=_without_repeats)
            _check_shape(data, DEEPEST_NESTING)
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None
        except ValueError as error:
            raise exceptions.ParseError(f"The body is not valid JSON: {error}") from None
        if not isinstance(data, dict):
            raise exceptions.ParseError("The body must be a JSON object.")
        return data


def _check_counts(content: bytes) -> None:
    if content.count(b",") > MOST_VALUES:
        raise TooLarge(f"The JSON holds more than {MOST_VALUES:,} values.")
    if content.count(b"[") + content.count(b"{") + content.count(b'"') // 2 > MOST_TEXTS_AND_GROUPS:
        raise TooLarge(f"The JSON holds more than {MOST_TEXTS_AND_GROUPS:,} texts, lists and objects.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise ValueError(f"{name[:60]!a} comes twice in one object")
        found[name] = value
    return found


def _check_shape(value: Any, left: int) -> None:
    if left < 0:
        raise RecursionError
    if isinstance(value, dict | list):
        if len(value) > LONGEST_LIST:
            raise TooLarge(f"A list or an object in the JSON has more than {LONGEST_LIST:,} items.")
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, dict | list):
                _check_shape(item, left - 1)


class AlwaysAcceptable(negotiation.DefaultContentNegotiation):
    """A client that asks a download route for `application/pdf` must not get a 406."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Pagination(pagination.PageNumberPagination):
    """Its replies also name the parameters that the list does not know."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 500

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        self.ignored = view.ignored_parameters()
        return super().paginate_queryset(queryset, request, view)

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        if self.ignored:
            response.data["ignored_parameters"] = self.ignored
        return response

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        paginated = super().get_paginated_response_schema(schema)
        paginated["properties"]["ignored_parameters"] = {
            "type": "array",
            "items": {"type": "string"},
            "description": "Present where the address has parameters that this list does not know.",
        }
        return paginated


class RolePermission(permissions.BasePermission):
    message = "Your role does not include this."

    def has_permission(self, request: Request, view: Any) -> bool:
        if getattr(request.user, "role", None) not in view.allowed_roles():
            return False
        changes = request.method not in permissions.SAFE_METHODS and view.stores
        if changes and getattr(request.auth, "read_only", False):
            raise exceptions.PermissionDenied("This token is read-only.")
        return True


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler

    if isinstance(error, Refusal):
        return Response({"detail": str(error)}, status=error.status)
    if isinstance(error, ValidationError):
        return Response(errors_by_field(error), status=400)
    return exception_handler(error, context)
