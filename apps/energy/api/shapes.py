"""The fields of an effect on the annual energy, which assessments and comparisons share."""

from collections.abc import Sequence

from rest_framework import serializers

from apps.web.api.shapes import numbers

from ..services.outcomes import UNITS, figure_names


def effect_fields(effects: Sequence[str], units: Sequence[str] = UNITS) -> dict[str, serializers.Field]:
    return numbers(*figure_names(effects, units), null=True)
