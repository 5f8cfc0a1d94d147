"""Rows that can be imported, but that someone should look at first."""

from collections.abc import Iterator
from statistics import median

from .import_plan import Plan, grouped

# Beyond these, a row gets a warning: its share off the model's usual slope, and m/s off its usual offset.
ODD_SLOPE, ODD_OFFSET_MPS = 0.1, 0.5


def _other_instruments(plan: Plan) -> Iterator[str]:
    """Two makers may use one serial number, and the results would then reach the wrong customer."""
    lines = sorted(plan.unexpected & plan.calibrations.keys())
    for known, (line, *_) in grouped(lines, lambda line: plan.calibrations[line].anemometer).items():
        yield (
            f"Line {line}: {known} is known already, as a {known.model} of {known.customer}, "
            f"so this result goes to that instrument and to {plan.calibrations[line].customer}. "
            "If that is wrong, name its model and customer in the file."
        )


def _same_day(plan: Plan) -> Iterator[str]:
    rows = plan.calibrations
    for first, *others in grouped(
        rows, lambda line: (id(rows[line].anemometer), rows[line].performed_on, rows[line].external_stage)
    ).values():
        if others:
            yield (
                f"Line {others[0]}: line {first} has other constants for {rows[first].anemometer} on "
                f"{rows[first].performed_on}. Both will count. "
                "Delete a wrong one, or mark them as found and as left."
            )


def _odd_constants(plan: Plan) -> Iterator[str]:
    for model, lines in grouped(
        plan.calibrations, lambda line: plan.calibrations[line].anemometer.model
    ).items():
        rows = [plan.calibrations[line] for line in lines]
        slope = model.nominal_slope or median(each.slope for each in rows)
        offset = (
            median(each.offset for each in rows) if model.nominal_offset is None else model.nominal_offset
        )
        yield from (
            f"Line {line}: A = {each.slope:g} and B = {each.offset:g} are "
            f"far from the {slope:g} and {offset:g} "
            f"that are usual for {model}. Check the columns and the units."
            for line, each in zip(lines, rows, strict=True)
            if abs(each.slope / slope - 1) > ODD_SLOPE or abs(each.offset - offset) > ODD_OFFSET_MPS
        )


def warnings_about(plan: Plan) -> list[str]:
    return [*_other_instruments(plan), *_odd_constants(plan), *_same_day(plan)]
