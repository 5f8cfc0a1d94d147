"""Routes under `calculators/`, which compute and store nothing."""

from collections.abc import Callable, Sequence
from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.roles import EVERYONE

from ..quantities import Quantity
from .serializers import Number, Strict
from .views import LabAPIView


def number(quantity: Quantity) -> Number:
    remarks = [f"{quantity.label.replace('(%)', '(a fraction)')}.", quantity.hint]
    if quantity.source:
        remarks.append(f"If left out, `{quantity.source}` supplies it.")
    if quantity.optional and quantity.usual is not None:
        remarks.append(f"By default {quantity.usual:g}.")
    return Number(
        required=quantity.required,
        min_value=quantity.lowest,
        max_value=quantity.highest,
        help_text=" ".join(filter(None, remarks)),
        error_messages=dict.fromkeys(("min_value", "max_value"), quantity.advice),
    )


class Question(Strict):
    # Each becomes a field, before those that are declared.
    asks: Sequence[Quantity] = ()

    def get_fields(self) -> dict[str, serializers.Field]:
        return {each.name: number(each) for each in self.asks} | super().get_fields()


def calculator(
    name: str,
    question: type[serializers.Serializer],
    answer: type[serializers.Serializer],
    compute: Callable[..., Any],
) -> URLPattern:
    """`compute` gets the valid request as keywords, and its docstring describes the route."""

    class Calculator(LabAPIView):
        roles = EVERYONE
        stores = False
        serializer_class = question

        @extend_schema(responses={200: answer})
        def post(self, request: Request) -> Response:
            return self.reply(compute(**self.valid(question)), answer)

    Calculator.__doc__ = compute.__doc__
    return path(f"calculators/{name}/", Calculator.as_view(), name=f"api-{name}")
