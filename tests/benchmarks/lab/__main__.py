"""Builds two simulated labs, one ten times the other, and prints each measure beside its yardstick.

Linux only.
"""

import argparse
import os
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from tests.benchmarks.lab.processes import BenchLab
from tests.serving.stack import new_database

PAGES = {
    "Home": ("admin", "/"),
    "Runs": ("admin", "/runs/"),
    "Calibrations": ("admin", "/calibrations/"),
    "Certificates": ("admin", "/certificates/"),
    "Anemometers": ("admin", "/anemometers/"),
    "Fleet": ("admin", "/fleet/"),
    "Audit trail": ("admin", "/audit/"),
    "Calibrations of one customer": ("admin", "/calibrations/?customer=2"),
    "Search, a whole number": ("admin", "/search/?q=an-187"),
    "Search, part of a number": ("admin", "/search/?q=187"),
    "Search in calibrations": ("admin", "/calibrations/?q=AN-187"),
    "Instrument": ("admin", "/anemometers/1/"),
    "Portal": ("north", "/"),
    # No index serves these.
    "Calibrations, a word that all hold": ("admin", "/calibrations/?q=AN-"),
    "Calibrations, sorted by slope": ("admin", "/calibrations/?sort=slope"),
    "Search in the audit trail": ("admin", "/audit/?q=AN-187"),
}


def report(name, ours, yardstick, target, unit="ms", remark=""):
    scale = 1000 if unit == "ms" else 1
    ratio = ours / yardstick
    verdict = "ok" if ratio <= target and not remark.startswith("!") else "MISSED"
    print(
        f"{name:42}{ours * scale:9.4g}{yardstick * scale:9.4g} "
        f"{unit}{ratio:7.2f}{target:7.2f}  {verdict} {remark}",
        flush=True,
    )


def medians(pairs):
    return [median(each) for each in zip(*pairs[1:], strict=True)]  # The first warms up.


def by_size(large, small, rounds):
    with large.prober() as in_large, small.prober() as in_small:
        for name, page in PAGES.items():
            pairs = [(in_large("page", *page), in_small("page", *page)) for _ in range(rounds + 1)]
            (_, many), (_, few) = pairs[-1]
            remark = f"{many} queries" if many == few else f"! {many} queries against {few}"
            report(name, *medians([(one[0], other[0]) for one, other in pairs]), 1.5, remark=remark)
        report(
            "Work that a calibration sets off",
            *medians([(in_large("following"), in_small("following")) for _ in range(rounds + 1)]),
            1.5,
        )


def measure(labs, options):
    (small, large) = labs
    rounds = 5 if options.quick else 25
    if "pages" in options.only:
        print("The large lab against the small one")
        by_size(large, small, rounds)
    if "memory" in options.only:
        for name, probe in (
            ("Peak memory of an export", "export_peak_mb"),
            ("Peak memory of a backup", "backup_peak_mb"),
        ):
            report(name, large.once(probe), small.once(probe), 1.5, "MB")
        megabytes = 20 if options.quick else 199
        report(
            "Memory for a signal, against its file",
            small.once("signal_peak_mb", megabytes),
            megabytes,
            4,
            "MB",
        )
    if "work" in options.only:
        print("The small lab against bare libraries")
        with small.prober() as ask:
            report("The fit, against linregress", *medians([ask("fits") for _ in range(rounds + 1)]), 1 / 3)
            report(
                "A certificate, against typst and pyHanko",
                *medians([ask("certificates") for _ in range(rounds + 1)]),
                2,
            )
        report("Accepted to fitted, against an empty task", *small.fitting(rounds), 2)
        print(
            "`serve` on the large lab answers after {:.1f} s, and idles in {:.0f} MB".format(*large.serving())
        )
        report("POST runs/, against a bare view", *small.posting(rounds // 4 + 1), 2)


def main():
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="Labs of 1,000 and 10,000 calibrations, not ten times that."
    )
    parser.add_argument(
        "--postgres",
        metavar="URL",
        default=os.environ.get("CALIBRATION_LAB_TEST_POSTGRES"),
        help="A server on which to create databases; without one, SQLite alone.",
    )
    parser.add_argument(
        "--only", nargs="+", choices=("pages", "memory", "work"), default=("pages", "memory", "work")
    )
    options = parser.parse_args()
    sizes = (1_000, 10_000) if options.quick else (10_000, 100_000)
    os.environ["CALIBRATION_LAB_TEST_POSTGRES"] = options.postgres or ""
    databases = ["SQLite", "PostgreSQL"] if options.postgres else ["SQLite"]
    for database in databases:
        print(f"\n{database}, {sizes[0]:,} and {sizes[1]:,} simulated calibrations", flush=True)
        with ExitStack() as stack:
            labs = []
            for size in sizes:
                environment = (
                    {} if database == "SQLite" else {"DATABASE_URL": stack.enter_context(new_database())}
                )
                labs.append(
                    BenchLab(
                        Path(stack.enter_context(tempfile.TemporaryDirectory())), environment=environment
                    )
                )
                labs[-1].once("build", size)
            print(f"{'':42}{'Measured':>9}{'Against':>9}   {'Ratio':>7}{'Target':>7}")
            measure(labs, options)


if __name__ == "__main__":
    main()
