"""Fuzzes the file readers with Atheris: `python -m tests.fuzz.readers TARGET FOLDER [SECONDS]`.

A reader must return sound values or raise its own error, soon and within the memory cap. The first input
for each other outcome is kept in FOLDER, and the run goes on.
"""

import contextlib
import io
import math
import sys
import time
import traceback
import zipfile
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["apps.tabular", "nptdms"]):
    from apps import tabular
    from apps.tabular import signals

from tests.tabular import samples
from tests.tabular.signals import files

SLOW_S = 3
LABVIEW = (
    "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\nDate\t2024/05/06\n***End_of_Header***\n\n"
    "Channels\t2\nDelta_X\t0,0001\t0,0001\nY_Unit_Label\tm/s\tHz\n***End_of_Header***\n"
    "X_Value\tSpeed\tFrequency\tComment\n0\t4,1\t80,2\n0,0001\t8,2\t170,1\n0,0002\t12\t255\n"
)
WORDS = (
    "nan",
    "inf",
    "1e308",
    "1e-320",
    "-0",
    "9" * 30,
    "²",
    "٣",
    "−",
    "\ufeff",
    "\u2028",
    "sep=;",
    "k=2",
    "(rpm)",
    "[kHz]",
    "°F",
    "mbar",
    "Pa",
    "%",
    "±",
    "Mean",
    "time (ms)",
    "Sample rate: ",
    "dt=",
    "U",
    "2024-05-06T10:00:00+02:00",
    "31.12.9999 23:59:60",
    "1/1/0001",
    "12:00:00.5 PM",
    "#DIV/0!",
)
SHEET = "xl/worksheets/sheet1.xml"
WORKBOOK = samples.xlsx(Run=[samples.HEADER, *samples.POINTS[:3]])


def read_table(content):
    for choices in ({}, {"columns": {0: samples.SPEED, 1: samples.FREQUENCY}, "decimal": ","}):
        with contextlib.suppress(tabular.TableError):
            reading = samples.read(content, **choices)
            assert bool(reading.rows) != bool(reading.problems)
            assert all(math.isfinite(value) for row in reading.rows for value in row.values.values())
    with contextlib.suppress(tabular.TableError):
        tabular.split_paste(content.decode(errors="replace"))


def read_sheet(content):
    """A changed ZIP fails its checksum, so change the sheet inside a whole one."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            target.writestr(name, content if name == SHEET else source.read(name))
    with contextlib.suppress(tabular.TableError):
        reading = samples.read(packed.getvalue())
        assert bool(reading.rows) != bool(reading.problems)


def read_signal(content):
    for rate, channel in ((None, ""), (files.RATE, "1")):
        with contextlib.suppress(signals.SignalError):
            waveform = files.waveform(content, rate, channel)
            assert 0 < waveform.sample_rate_hz < math.inf
            assert np.isfinite(waveform.values).all()
    with contextlib.suppress(signals.SignalError):
        times = files.edges(content).times_s
        assert np.isfinite(times).all()
        assert (np.diff(times) > 0).all()


def table_seeds():
    yield from (samples.table(*marks) for marks in ((",", "."), (";", ","), ("\t", "."), ("   ", ".")))
    yield from (LABVIEW, samples.table().encode("utf-16"))
    yield '# Date: 06.05.2024\n"dp";"f";"T";"p";"RH";"U(v)"\nPa;rpm;°C;hPa;%;%\n60,1;211,9;20;1013;45;0,5\n'
    yield "Time,v_ref,Pulses,Duration (s)\n2024-05-06 10:00,4.1,2400,30\n2024-05-06 10:01,8,5100,30\nMean,6"


def signal_seeds():
    times = files.TIMES[:40]
    volts = files.VOLTS[:40]
    edges = files.EDGES[:40]
    yield from (LABVIEW, files.rows("{}", edges), "# Sample rate: 10 kHz\n" + files.rows("{}", volts))
    yield "Time (s);A (V);B (V)\n" + files.rows("{:.4f};{};1", times, volts).replace(".", ",")
    yield "Time,V\n" + files.rows("2024-05-06 10:00:0{:.4f},{}", times, volts)
    yield from (files.npy(edges), files.npy(np.column_stack([times, volts])))
    yield files.npy(np.rec.fromarrays([times, volts], names="time,volts"))
    yield files.wav((volts * 1000).astype("<i2").tobytes(), 16, channels=2)
    yield files.wav(volts.astype("<f4").tobytes(), 32, code=3, extensible=True)
    yield files.wav(bytes(range(120)), 24)
    yield files.tdms({"Run/Volts": volts}, 2, wf_increment=1e-4, unit_string="V")
    yield files.tdms({"Run/Time": times, "Run/Volts": volts})


TARGETS = {
    "tables": (read_table, table_seeds),
    "sheets": (read_sheet, lambda: [zipfile.ZipFile(io.BytesIO(WORKBOOK)).read(SHEET)]),
    "signals": (read_signal, signal_seeds),
}


def main(target, folder, seconds="180"):
    read, seeds = TARGETS[target]
    corpus = Path(folder, target)
    words = Path(folder, "words.txt")
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed.encode() if isinstance(seed, str) else seed)
    words.write_text("".join('"' + "".join(rf"\x{b:02x}" for b in word.encode()) + '"\n' for word in WORDS))

    def attempt(content):
        started = time.process_time()
        try:
            read(content)
            assert time.process_time() - started < SLOW_S, "Too slow."
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            kept = Path(folder, f"found-{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}")
            if not kept.exists():
                kept.write_bytes(content)
                print(f"FOUND {kept}", traceback.format_exc(), flush=True)

    limits = [f"-max_total_time={seconds}", "-max_len=4096", "-timeout=30", "-rss_limit_mb=1024"]
    atheris.Setup([target, str(corpus), f"-dict={words}", f"-artifact_prefix={folder}/", *limits], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
