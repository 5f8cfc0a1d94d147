"""Searching and filtering a list. Each model has one filter set, for its pages and its routes alike."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from typing import Any, Self, cast

import django_filters
from django import forms
from django.db import models
from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict
from django.utils import timezone
from django.utils.text import capfirst
from rest_framework.filters import search_smart_split

from apps.core.db.searching import MOST_WORDS, containing_all
from apps.core.record import Record
from apps.core.roles import Actor

LONGEST_SEARCH = 200
MOST_UNKNOWN_NAMED = 20
LONGEST_NAME = 60
# In any time zone, each day between these has a time in UTC.
FIRST_DAY = date(2, 1, 1)
LAST_DAY = date(9998, 12, 31)
YES = ("1", "true", "True")
NO = ("0", "false", "False")

Options = list[tuple[str, str]]


class IdFilter(django_filters.NumberFilter):
    """Unlike a choice of objects, tells nobody which ids exist. A page offers the visible ones of `model`."""

    field_class = forms.IntegerField

    def __init__(self, *args: Any, model: type[Record] | None = None, **kwargs: Any) -> None:
        super().__init__(*args, min_value=0, max_value=2**63 - 1, **kwargs)
        self.offered_model = model


class YesOrNoField(forms.NullBooleanField):
    widget = forms.TextInput

    def to_python(self, value: Any) -> bool | None:  # type: ignore[override]
        if value in (None, "", "unknown"):
            return None
        if value not in (*YES, *NO):
            raise forms.ValidationError("Give true or false.")
        return value in YES


class YesOrNoFilter(django_filters.BooleanFilter):
    field_class = YesOrNoField


class DayOfTimeFilter(django_filters.DateFilter):
    """A day as the first (`gte`) or last (`lte`) moment of a span, so that the time's index serves."""

    def filter(self, rows: QuerySet[Any], day: date | None) -> QuerySet[Any]:
        if day is None:
            return rows
        # With fold=1, a day also ends rightly where the clocks change at midnight.
        edge = time.min if self.lookup_expr == "gte" else time.max.replace(fold=1)
        moment = datetime.combine(min(max(day, FIRST_DAY), LAST_DAY), edge, timezone.get_current_timezone())
        return super().filter(rows, moment.astimezone(UTC))


@dataclass(frozen=True)
class FilterInput:
    """A filter as a page shows it: a day, a list of options, or else a hidden value that a link has set."""

    name: str
    label: str
    value: str
    is_day: bool
    options: Options


class RecordFilterSet(django_filters.FilterSet):
    search = django_filters.CharFilter(
        method="filter_by_words", help_text="Finds what holds each of the words."
    )

    search_fields: Sequence[str] = ()
    search_hint = "Search"
    # The filters that a page offers, in order. The address can set any other.
    offered: Sequence[str] = ()
    # The filters that have a shorter name in a page's address.
    page_names: dict[str, str] = {}

    @classmethod
    def filter_for_lookup(cls, field: models.Field, lookup_type: str) -> tuple[Any, dict[str, Any]]:
        if field.is_relation and lookup_type == "exact":
            return IdFilter, {"model": field.related_model}
        if isinstance(field, models.BooleanField):
            return YesOrNoFilter, {}
        return super().filter_for_lookup(field, lookup_type)

    @property
    def user(self) -> Actor:
        return cast(Actor, self.request.user)

    def filter_by_words(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return self.matching(rows, text)

    @classmethod
    def matching(cls, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        """Spaces and commas part the words. Quotes keep them together."""
        words = search_smart_split(text[:LONGEST_SEARCH])  # type: ignore[arg-type]  # The stub is wrong.
        return cls.containing(rows, words[:MOST_WORDS])

    @classmethod
    def containing(cls, rows: QuerySet[Any], words: Sequence[str]) -> QuerySet[Any]:
        return containing_all(rows, cls.search_fields, words)

    @classmethod
    def page_name(cls, name: str) -> str:
        return "q" if name == "search" else cls.page_names.get(name, name)

    @classmethod
    def for_page(cls, request: HttpRequest, rows: QuerySet[Any]) -> Self:
        """A page takes each filter under its own name and under the shorter one."""
        values = {}
        for name in cls.base_filters:
            values[name] = request.GET.get(cls.page_name(name)) or request.GET.get(name, "")
        return cls(values, rows, request=request)

    @classmethod
    def unknown_on_page(cls, query: QueryDict, also_known: Collection[str]) -> list[str]:
        return unknown_parameters(
            query, [*cls.base_filters, *map(cls.page_name, cls.base_filters), *also_known]
        )

    @property
    def is_narrowed(self) -> bool:
        return any(self.data.values())

    def get_offered(self) -> Sequence[str]:
        return self.offered

    def inputs(self) -> list[FilterInput]:
        offered = self.get_offered()
        hidden = [name for name in self.filters if name not in (*offered, "search")]
        inputs = [self._offered_input(name) for name in offered]
        inputs += [FilterInput(self.page_name(name), "", self.data[name], False, []) for name in hidden]
        return inputs

    def get_options(self, name: str) -> Options:
        each = self.filters[name]
        if isinstance(each, YesOrNoFilter):
            return [(YES[0], "Yes"), (NO[0], "No")]
        if isinstance(each, IdFilter) and each.offered_model:
            return [(str(record.pk), str(record)) for record in each.offered_model.visible_to(self.user)]
        if isinstance(each, django_filters.ChoiceFilter):
            return [(str(key), str(label)) for key, label in each.field.choices if key != ""]
        return []

    def _offered_input(self, name: str) -> FilterInput:
        each = self.filters[name]
        value = self.data[name]
        if isinstance(each, YesOrNoFilter):
            value = next((texts[0] for texts in (YES, NO) if value in texts), value)
        is_day = isinstance(each, django_filters.DateFilter)
        return FilterInput(
            self.page_name(name), capfirst(str(each.label)), value, is_day, self.get_options(name)
        )


def unknown_parameters(query: Iterable[str], known: Collection[str]) -> list[str]:
    """They narrow nothing, so the reply names them."""
    return [name[:LONGEST_NAME] for name in query if name not in known][:MOST_UNKNOWN_NAMED]
