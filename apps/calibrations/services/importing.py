"""A run's points from a file or from pasted text."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError

from apps import tabular
from apps.anemometry.checks import name_points
from apps.anemometry.outputs import Output
from apps.core.files.uploads import TableKind, parse_choices
from apps.instruments.models import AnemometerModel
from apps.tunnels.models import ColumnMapping, Tunnel

from .. import points as rules
from ..models import MAX_POINTS, Point


@dataclass(frozen=True)
class Imported:
    reading: tabular.Reading
    choices: tabular.Choices
    rows: list[dict[str, float]]
    notes: list[str]

    def points(self, output: Output) -> list[Point]:
        """Raises ValidationError, with each fault at its line of the file."""
        if self.reading.problems:
            raise ValidationError({"file": self.reading.problems})
        try:
            points = rules.clean_points(self.rows, output, [row.line for row in self.reading.rows])
        except rules.PointErrors as error:
            headings = {column.field: column.heading for column in self.reading.columns if column.heading}
            texts = [
                f'Line {line}, "{headings.get(name, name)}": {cause}' for line, name, cause in error.cells
            ]
            raise ValidationError({"file": texts[:50]}) from None
        rules.check_fittable(points, output, "file")
        return points


def fields_for(output: Output) -> list[tabular.Field]:
    return [tabular.POINT_FIELDS[name] for name in rules.quantities(output)]


def read(
    source: bytes | str,
    output: Output,
    tunnel: Tunnel | None = None,
    choices: tabular.Choices | None = None,
    pulses_per_revolution: int | None = None,
) -> Imported:
    """Without `choices`, those apply that were last made for this tunnel and these headings."""

    def attempt(answers: tabular.Choices) -> tabular.Reading:
        kind = TableKind(fields_for(output), [(output.field,), rules.REFERENCES], MAX_POINTS)
        return kind.read(source, replace(answers, pulses_per_revolution=pulses_per_revolution))

    used = choices or tabular.Choices()
    notes = []
    reading = attempt(used)
    if choices is None and tunnel and (known := _remembered(tunnel, reading, output)):
        used = known
        reading = attempt(known)
        notes.append(f"The columns are read as they were chosen last time for {tunnel}.")
    rows = [dict(row.values) for row in reading.rows]
    if any(all(name in row for name in rules.REFERENCES) for row in rows):
        notes.append(
            "The file has speeds and dynamic pressures. Its speeds are used, without the tunnel's factors."
        )
    for row in rows:
        pitot = ("dynamic_pressure_pa", "dynamic_pressure_sd_pa")
        for name in pitot if "reference_speed_mps" in row else ("reference_speed_sd_mps",):
            row.pop(name, None)
    return Imported(reading, used, rows, [*notes, *reading.notes])


def _remembered(tunnel: Tunnel, reading: tabular.Reading, output: Output) -> tabular.Choices | None:
    mapping = tunnel.column_mappings.filter(signature=f"{output.key}:{reading.signature}").first()
    return parse_choices(json.dumps(mapping.choices)) if mapping and reading.has_header else None


def remember(tunnel: Tunnel, source: bytes, output: Output, choices: tabular.Choices) -> None:
    """Columns and units only: the decimal mark and the sheet may differ from file to file."""
    reading = read(source, output, choices=tabular.Choices(sheet=choices.sheet)).reading
    if reading.has_header and (choices.columns or choices.units):
        kept = {"columns": dict(choices.columns), "units": dict(choices.units)}
        signature = f"{output.key}:{reading.signature}"
        ColumnMapping.objects.update_or_create(tunnel=tunnel, signature=signature, defaults={"choices": kept})


def edits(
    source: bytes,
    model: AnemometerModel,
    tunnel: Tunnel,
    choices: tabular.Choices | None,
    rows: list[dict[str, Any]],
) -> str:
    """How the rows that are being saved differ from the file that they came from; empty if they do not."""
    original = read(source, model.output_type, tunnel, choices, model.pulses_per_revolution).rows
    if len(original) != len(rows):
        return f"The file gave {len(original)} points; the run has {len(rows)}."
    changed = []
    for position, (before, row) in enumerate(zip(original, rows, strict=True), 1):
        now = rules.values_of(rules.read_point(row, model.output_type)[0], model.output_type)
        if any(now[name] is None or not math.isclose(now[name], value) for name, value in before.items()):
            changed.append(position)
    return f"Edited before saving: {name_points(changed)}." if changed else ""
