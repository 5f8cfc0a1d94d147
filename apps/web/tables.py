import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from django.db.models import Model, QuerySet
from django.http import StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from apps.core.files import safe_name
from apps.core.record import Record
from apps.core.roles import Actor
from apps.core.statuses import Status

from .values import Figure, State, as_text, figure

ModelT = TypeVar("ModelT", bound=Model)

# Also after a separator, since a spreadsheet in another locale splits at semicolons or tabs.
FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


@dataclass(frozen=True)
class Column:
    """`value` is a function of the row, or a lookup such as `model__name`, which also sorts."""

    label: str
    value: str | Callable[[Any], Any]
    sort: str = ""
    number: bool = False
    on_page: bool = True
    in_export: bool = True

    @property
    def sort_key(self) -> str:
        return self.sort or (self.value if isinstance(self.value, str) else "")

    def of(self, row: Any) -> Any:
        if callable(self.value):
            return self.value(row)
        for name in self.value.split("__"):
            if row is None:
                return None
            if isinstance(row, dict):
                row = row.get(name)
            else:
                label = getattr(row, f"get_{name}_display", None)
                row = label() if label else getattr(row, name, None)
        return row


def itself(row: Any) -> Any:
    return row


def aligned(label: str, name: str, rows: Sequence[Any]) -> Column:
    """Readings with as many decimals as the finest of them has, up to six."""
    values = [getattr(row, name) for row in rows if getattr(row, name) is not None]
    decimals = max((len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in values), default=0)
    return Column(label, lambda row: figure(getattr(row, name), decimals), number=True)


def _has_content(values: Iterable[object]) -> bool:
    return any(value not in (None, "") for value in values)


class Table:
    columns: Sequence[Column] = ()
    # On a phone, show each row as a card.
    cards = False

    def __init__(
        self, columns: Sequence[Column], rows: Iterable[Any], hide_empty: bool = False, cards: bool = False
    ) -> None:
        self.cards = cards
        rows = list(rows)
        cells = [(column, [column.of(row) for row in rows]) for column in columns if column.on_page]
        if hide_empty:
            cells = [(column, values) for column, values in cells if _has_content(values)]
        self.columns = [column for column, _ in cells]
        self.rows = [[(column, values[index]) for column, values in cells] for index in range(len(rows))]


class RecordTable(Table, Generic[ModelT]):
    """How a model's records show: on its list, in its export and on other records' pages."""

    model: type[ModelT]
    related: Sequence[str] = ()

    def __init__(self, rows: Iterable[ModelT], user: Actor, hide: Collection[str] = ()) -> None:
        columns = [column for column in self.get_columns(user) if column.label not in hide]
        super().__init__(columns, rows, cards=self.cards)

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[ModelT]:
        """The rows that the user may see, with what the columns need."""
        assert issubclass(cls.model, Record)
        rows = cast(QuerySet[ModelT], cls.model.visible_to(user))
        return rows.select_related(*cls.related) if cls.related else rows

    @classmethod
    def get_columns(cls, user: Actor) -> Sequence[Column]:
        return cls.columns

    @classmethod
    def sort_keys(cls, user: Actor) -> set[str]:
        return {column.sort_key for column in cls.get_columns(user) if column.sort_key}


def status_column(statuses: type[Status]) -> Column:
    return Column("Status", lambda row: State.of(statuses(row.status)), "status")


def _for_spreadsheet(value: Any) -> str:
    if isinstance(value, Figure):
        value = value.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return repr(value)
    return FORMULA_START.sub(r"\1'", as_text(value))


def csv_download(name: str, columns: Sequence[Column], rows: Iterable[Any]) -> StreamingHttpResponse:
    columns = [column for column in columns if column.in_export]
    zone = timezone.get_current_timezone()

    def line(cells: Iterable[Any]) -> str:
        buffer = io.StringIO()
        with timezone.override(zone):  # Streaming goes on after the request's zone is unset.
            csv.writer(buffer).writerow(map(_for_spreadsheet, cells))
        return buffer.getvalue()

    def lines() -> Iterator[str]:
        yield "\ufeff" + line(column.label for column in columns)  # Without a BOM, Excel misreads UTF-8.
        for row in rows:
            yield line(column.of(row) for column in columns)

    headers = {"Content-Disposition": content_disposition_header(True, safe_name(f"{name}.csv"))}
    return StreamingHttpResponse(lines(), content_type="text/csv; charset=utf-8", headers=headers)
