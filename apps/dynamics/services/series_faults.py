"""What an uploaded series holds that is not wind, in words that name its place in the file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from apps import tabular
from apps.anemometry.arrays import Floats
from apps.anemometry.response import faults, vane
from apps.anemometry.rounding import readable
from apps.tabular.units import convert
from apps.tabular.vocabulary.dynamics import DIRECTION

from .. import file_tables

MOST_CODES_NAMED = 3


@dataclass
class Columns:
    """Reads a series' columns with NaN for each error code, and keeps a warning about those."""

    reading: tabular.Reading
    warnings: list[str] = field(default_factory=list)

    def numbers(self, quantity: tabular.Field, lowest: float, highest: float) -> Floats:
        reading = self.reading
        values = file_tables.numbers(reading, quantity.key, -np.inf, np.inf)
        present = np.flatnonzero(~np.isnan(values))
        written = self._as_written(values[present], quantity)
        is_code = faults.error_codes(written, 360 if quantity == DIRECTION else None)
        rows = present[is_code]
        if len(rows):
            codes = ", ".join(map(readable, np.unique(written[is_code])[:MOST_CODES_NAMED].tolist()))
            self._warn(quantity, f"holds {codes}, which looks like a logger's error code", rows)
        if len(missing := np.flatnonzero(np.isnan(values))):
            self._warn(quantity, "has cells that are empty, or hold an error code such as 99.9", missing)
        kept = list(reading.rows)
        for index in rows.tolist():
            kept[index] = replace(kept[index], values={})
        return file_tables.numbers(replace(reading, rows=kept), quantity.key, lowest, highest)

    def _warn(self, quantity: tabular.Field, fault: str, rows: NDArray[np.intp]) -> None:
        first = self.reading.place(self.reading.rows[rows[0]]).lower()
        name = self.reading.name_of(quantity.key)
        self.warnings.append(f"{name} {fault}. Rows left out: {len(rows):,}, the first at {first}.")

    def _as_written(self, values: Floats, quantity: tabular.Field) -> Floats:
        column = self.reading.column_of(quantity.key)
        if column is None or column.unit == quantity.unit or quantity == DIRECTION:
            return values
        return np.round(values / convert(1, column.unit, quantity.unit), 4)


def _duration(seconds: float) -> str:
    return f"{readable(seconds, 3)} s" if seconds < 120 else f"{readable(seconds / 60, 3)} min"


def gaps(reading: tabular.Reading, times_s: Floats) -> Iterator[str]:
    found = faults.gaps(times_s)
    if found:
        lengths = [float(times_s[gap.last] - times_s[gap.first]) for gap in found]
        longest = found[int(np.argmax(lengths))]
        yield (
            f"Gaps in the record: {len(found):,}, of {_duration(sum(lengths))} in all. The longest ends at "
            f"{reading.place(reading.rows[longest.last]).lower()}. The means leave out the wind of a gap."
        )


def stuck_sensors(reading: tabular.Reading, times_s: Floats, series: vane.Series) -> Iterator[str]:
    """`times_s` are those of all the file's rows, of which `series` may lack some."""

    def extent(stretches: Sequence[faults.Stretch]) -> str:
        seconds = sum(float(series.durations_s[each.first : each.last + 1].sum()) for each in stretches)
        first = reading.rows[int(np.searchsorted(times_s, series.times_s[stretches[0].first]))]
        return f"for {_duration(seconds)} in all, first from {reading.place(first).lower()}"

    if stretches := faults.stuck_vane(series):
        yield (
            f"The vane seems stuck: its direction stands still in wind {extent(stretches)}. "
            "There the direction is wrong, and the data-processing error comes out too small."
        )
    if stretches := faults.stuck_cup(series):
        yield f"The cup's reading seems stuck: one value repeats {extent(stretches)}."
