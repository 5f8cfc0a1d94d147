"""Routes under `calculators/`, which compute and store nothing."""

from collections.abc import Callable
from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ..roles import EVERYONE
from .views import Endpoint


def calculator(
    name: str,
    question: type[serializers.Serializer],
    answer: type[serializers.Serializer],
    compute: Callable[..., Any],
) -> URLPattern:
    """`compute` gets the valid request as keywords, and its docstring describes the route."""

    class Calculator(Endpoint):
        roles, stores, serializer_class = EVERYONE, False, question

        @extend_schema(description=compute.__doc__, responses={200: answer})
        def post(self, request: Request) -> Response:
            return self.reply(compute(**self.valid(question)), answer)

    return path(f"calculators/{name}/", Calculator.as_view(), name=f"api-{name}")
