"""The numbers that calculators take, each stated once for its page, its route and its tables."""

from dataclasses import dataclass, replace

from apps.core.record import between


@dataclass(frozen=True)
class Quantity:
    """`usual` is where a page starts. A route falls back on it only if the quantity is `optional`."""

    name: str
    label: str
    lowest: float
    highest: float
    usual: float | None = None
    hint: str = ""
    optional: bool = False
    # The field that names a record which can supply it.
    source: str = ""
    # A fraction, which a page asks for in percent.
    percent: bool = False

    @property
    def required(self) -> bool:
        return not (self.optional or self.source)

    @property
    def form_name(self) -> str:
        return f"{self.name}_percent" if self.percent else self.name

    @property
    def form_scale(self) -> int:
        return 100 if self.percent else 1

    @property
    def advice(self) -> str:
        return str(between(self.lowest, self.highest)[0].message)

    def fault(self, value: float) -> str:
        return "" if self.lowest <= value <= self.highest else f"{self.label} is {value:g}. {self.advice}"


def optional(*quantities: Quantity) -> tuple[Quantity, ...]:
    return tuple(replace(each, optional=True) for each in quantities)
