"""Rows that can be imported, but that someone should look at first."""

import re
from collections.abc import Iterable, Iterator
from statistics import median

from apps.tabular.report import quote
from apps.tabular.vocabulary.history import LABORATORY_IN_A_TITLE

from .import_plan import Plan, grouped

# Beyond these, a row gets a warning: its share off the model's usual slope, and m/s off its usual offset.
ODD_SLOPE = 0.1
ODD_OFFSET_MPS = 0.5


def _other_instruments(plan: Plan) -> Iterator[str]:
    """Two makers may use one serial number, and the results would then reach the wrong customer."""
    lines = sorted(plan.unexpected & plan.calibrations.keys())
    for known, (line, *_) in grouped(lines, lambda line: plan.calibrations[line].anemometer).items():
        yield (
            f"Line {line}: {known} is known already, as a {known.model} of {known.customer}, "
            f"so this result goes to that instrument and to {plan.calibrations[line].customer}. "
            "If that is wrong, name its model and customer in the file."
        )


def _first_line_of_each_instrument(plan: Plan, lines: Iterable[int]) -> list[int]:
    groups = grouped(sorted(lines), lambda line: id(plan.calibrations[line].anemometer))
    return [group[0] for group in groups.values()]


def _uncertain_owners(plan: Plan) -> Iterator[str]:
    lines = (plan.uncertain_owner - plan.unexpected) & plan.calibrations.keys()
    for line in _first_line_of_each_instrument(plan, lines):
        row = plan.calibrations[line]
        yield (
            f"Line {line}: {row.anemometer} may have had another owner on {row.performed_on}, "
            f"but this result goes to {row.customer}. If that is wrong, name its customer in the file."
        )


def _other_customers(plan: Plan) -> Iterator[str]:
    """A former owner's result looks the same as that of another instrument with this serial number."""
    lines = [
        line
        for line, row in plan.calibrations.items()
        if row.anemometer.pk and row.customer.pk != row.anemometer.customer_id
    ]
    for line in _first_line_of_each_instrument(plan, lines):
        row = plan.calibrations[line]
        yield (
            f"Line {line} names {row.customer}, but {row.anemometer} is a {row.anemometer.model} of "
            f"{row.anemometer.customer}. The result joins that instrument's history, and only "
            f"{row.customer} will see it. If it is another instrument, name its model in the file."
        )


def _rejected_before(plan: Plan) -> Iterator[str]:
    for line in sorted(plan.rejected_before):
        yield f"Line {line} is left out: a signatory has rejected the same result."


def _rounded_before(plan: Plan) -> Iterator[str]:
    for line, twin in sorted(plan.rounded_before.items()):
        yield (
            f"Line {line} is left out: it rounds to A = {twin.slope:g} and B = {twin.offset:g}, "
            "which that instrument has on that day already. If it is another result, reject that one first."
        )


def _no_laboratory(plan: Plan) -> Iterator[str]:
    """A column that nobody recognised may name other labs, whose results would pass for this lab's."""
    unused = [column for column in plan.reading.columns if column.examples and not column.field]
    if unused and plan.calibrations and not plan.reading.column_of("laboratory"):
        yield (
            f"No column was read as the laboratory, so every row counts as a result of {plan.lab}. "
            'If a column that is not used names other labs, head it "Laboratory" and upload the file again.'
        )


def _laboratory_in_a_title(plan: Plan) -> Iterator[str]:
    titles = [text for text in plan.reading.remarks if re.search(LABORATORY_IN_A_TITLE, text, re.IGNORECASE)]
    titles = [text for text in titles if str(plan.lab) not in text]
    if titles and plan.calibrations and not plan.reading.column_of("laboratory"):
        yield (
            f"The file says {quote(titles[0])}, but every row counts as a result of {plan.lab}. "
            'If another lab made them, add a column "Laboratory" and upload the file again.'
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
    return [
        *_no_laboratory(plan),
        *_laboratory_in_a_title(plan),
        *_other_instruments(plan),
        *_uncertain_owners(plan),
        *_other_customers(plan),
        *_odd_constants(plan),
        *_same_day(plan),
        *_rejected_before(plan),
        *_rounded_before(plan),
    ]
