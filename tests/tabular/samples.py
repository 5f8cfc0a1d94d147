"""Tables for the tests.

The 13 points are those of Deutsche WindGuard's example certificate, published by IEA Wind Task 43.
"""

import io
from pathlib import Path

import openpyxl

from apps.tabular import POINT_FIELDS, Choices, read_table

FAULTS = Path(__file__).with_name("faults")
SPEEDS = [3.936, 6.088, 8.136, 9.994, 11.975, 13.941, 16.019, 14.969, 12.941, 10.968, 8.996, 7.06, 5.033]
FREQUENCIES = [
    80.67,
    127.6,
    172.15,
    211.91,
    255.1,
    298.31,
    344.26,
    321.48,
    276.94,
    233.4,
    190.96,
    148.54,
    104.49,
]
POINTS = list(zip(SPEEDS, FREQUENCIES, strict=True))
SPEED = "reference_speed_mps"
FREQUENCY = "frequency_hz"
HEADER = ("Wind speed (m/s)", "Frequency (Hz)")
REQUIRED = [(FREQUENCY,), (SPEED, "dynamic_pressure_pa")]


def fields_for(output="frequency"):
    others = tuple({"frequency", "voltage", "current", "indicated"} - {output})
    return [field for key, field in POINT_FIELDS.items() if not key.startswith(others)]


def read(source, **choices):
    return read_table(source, fields_for(), required=REQUIRED, choices=Choices(**choices))


def points(reading):
    assert reading.problems == []
    return [(row.values[SPEED], row.values[FREQUENCY]) for row in reading.rows]


def problem(reading):
    """The only problem of a reading."""
    assert reading.rows == []
    (message,) = reading.problems
    return message


def rows(separator=",", decimal="."):
    return "".join(f"{v:.3f}{separator}{f:.2f}\n".replace(".", decimal) for v, f in POINTS)


def table(separator=",", decimal="."):
    return separator.join(HEADER) + "\n" + rows(separator, decimal)


def with_column(heading, cell, **choices):
    """A one-point table with a third column."""
    return read(f"v_ref (m/s);f (Hz);{heading}\n10.0;200.0;{cell}\n", **choices)


def xlsx(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, lines in sheets.items():
        sheet = workbook.create_sheet(name)
        for line in lines:
            sheet.append(line)
    return saved(workbook)


def saved(workbook):
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def fault_file(name):
    """A small made-up file in a form that labs and loggers write."""
    return (FAULTS / name).read_bytes()


def has_note(reading, *words):
    return any(all(word in note for word in words) for note in reading.notes)


def column(reading, key):
    assert reading.problems == []
    return [row.values.get(key) for row in reading.rows]
