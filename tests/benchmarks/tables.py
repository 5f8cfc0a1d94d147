"""Time and memory of reading a table ten times as long: python -m tests.benchmarks.tables

Each size is read in a process of its own. The run fails if either grows by much more than the rows.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date, datetime, timedelta

from apps.tabular import Choices, read_clock, read_table
from apps.tabular.vocabulary import dynamics, history

SHORT = 100_000
LONG = 1_000_000
LARGEST_RATIO = 1.5 * LONG / SHORT
START = datetime.fromisoformat("2025-03-14 10:00")


def series(rows):
    """A logger's file at 1 Hz, in which every hundredth speed is missing."""
    yield '"TOA5","Simulated"\n"TIMESTAMP","WS","WindDir"\n"TS","m/s","degrees"\n"","Smp","Smp"'
    for row in range(rows):
        speed = f"{5 + row % 700 / 100:.2f}" if row % 100 else '"NAN"'
        yield f'"{START + timedelta(seconds=row)}",{speed},{row % 3600 / 10}'


def past_results(rows):
    yield "Serial number;Date;Slope;Offset"
    for row in range(rows):
        day = date(2000, 1, 1) + timedelta(row % 9000)
        yield f"K{row};{day:%d.%m.%y};0,0{4500 + row % 200};0,{200 + row % 90}"


def read_series(content, rows):
    limits = {"max_rows": rows, "max_bytes": len(content)}
    reading = read_table(content, dynamics.SERIES_FIELDS, missing=True, dated=False, **limits)
    return len(read_clock(reading, Choices()).seconds)


def read_past_results(content, rows):
    return len(read_table(content, history.FIELDS, dated=False, max_rows=rows, max_bytes=len(content)).rows)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(write, read, rows):
    """CPU seconds, and megabytes on top of those that the program starts with."""
    before = peak_megabytes()
    content = "\n".join(write(rows)).encode() + b"\n"
    start = time.process_time()
    assert read(content, rows) == rows
    return time.process_time() - start, peak_megabytes() - before


def in_a_new_process(*arguments):
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(measure, *arguments).result()


def main():
    ratios = []
    for write, read in ((series, read_series), (past_results, read_past_results)):
        short = in_a_new_process(write, read, SHORT)
        long = in_a_new_process(write, read, LONG)
        for unit, few, many in zip(("CPU s", "MB"), short, long, strict=True):
            ratios.append(many / few)
            print(f"{write.__name__:14}{few:8.1f} to {many:7.1f} {unit:6} ratio {many / few:.1f}")
    return 0 if max(ratios) <= LARGEST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
