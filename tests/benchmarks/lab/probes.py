"""What is measured inside a lab's own process. Each probe returns seconds, unless its name says otherwise."""

import contextlib
import itertools
import json
import tempfile
import time
import wave
from pathlib import Path
from unittest import mock

import numpy as np
from django.conf import settings
from django.core.files import File
from django.db import connection
from django.test import Client
from django.utils import timezone

from apps.accounts.models import User
from apps.accounts.services import tokens
from apps.anemometry.line import fit_line
from apps.calibrations.models import Calibration
from apps.calibrations.services import runs
from apps.certificates.services import issuing, keys
from apps.core import jobs
from apps.core.models import Job, JobState
from apps.diagnostics.services import signals
from apps.instruments.models import Anemometer
from apps.operations.backups.writing import back_up
from apps.tunnels.models import Tunnel
from tests import published
from tests.benchmarks.lab.building import pitot_points

CLIENTS = {}
VISITED = itertools.count(2)


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def user(name):
    return User.objects.get(username=name)


def client(name):
    if name not in CLIENTS:
        CLIENTS[name] = Client(SERVER_NAME="localhost")
        CLIENTS[name].force_login(user(name))
    return CLIENTS[name]


def work():
    while job := Job.objects.filter(state=JobState.QUEUED).order_by("pk").first():
        jobs.run(job.pk)


def token():
    return tokens.create(None, user("tunnel"), "Benchmark")[1]


def page(name, address):
    """Also the number of queries."""
    browser = client(name)
    queries = []
    with connection.execute_wrapper(lambda execute, *query: queries.append(1) or execute(*query)):
        start = time.perf_counter()
        status = browser.get(address).status_code
        seconds = time.perf_counter() - start
    assert status in (200, 302), (address, status)
    return seconds, len(queries)


def new_run():
    anemometer = Anemometer.objects.get(pk=next(VISITED))
    details = {"tunnel": Tunnel.objects.get(), "performed_at": timezone.now(), "mounting_diameter_mm": 34}
    return runs.create(user("technician"), pitot_points(9), anemometer=anemometer, **details)


def following():
    """The fit, and all that it sets off."""
    new_run()
    return timed(work)


def fits():
    """The product's, and SciPy's."""
    from scipy.stats import linregress

    x, y = (
        np.array([point[name] for point in published.points()])
        for name in ("frequency_hz", "reference_speed_mps")
    )
    return [timed(lambda fit=fit: [fit(x, y) for _ in range(200)]) / 200 for fit in (fit_line, linregress)]


def certificates():
    """From approval to four stored files; and typst and pyHanko alone, on the same sources."""
    import typst

    from apps.certificates.documents import bundle, pdf, signing, typesetter

    run = new_run()
    work()
    signatory = user("signatory")
    calibration = Calibration.objects.get(current_for=run)

    def issue():
        certificate = issuing.approve(signatory, calibration, "http://localhost")
        jobs.run(Job.objects.get(kind=issuing.RENDER, subject_id=certificate.pk).pk)

    # typst remembers what it has compiled, so the bare run gets a certificate that it has not seen.
    ours = timed(issue)
    work()
    with mock.patch.object(pdf, "typeset", side_effect=LookupError) as typeset:
        run = new_run()
        work()
        content = issuing.approve(
            signatory, Calibration.objects.get(current_for=run), "http://localhost"
        ).content
        with contextlib.suppress(LookupError):
            bundle.make_bundle(content, pdf.Assets(), key := keys.load(keys.current()))
    sources, data, _ = typeset.call_args.args
    fonts, families = typesetter._load_fonts(None, ())
    with tempfile.TemporaryDirectory() as root:
        for name, file in (sources | {"data.json": json.dumps(data | {"fonts": families}).encode()}).items():
            Path(root, name).write_bytes(file)
        options = {
            "font_paths": fonts,
            "ignore_system_fonts": True,
            "pdf_standards": ["a-3b"],
            "timestamp": int(time.time()),
        }
        bare = timed(lambda: signing.sign(typst.compile(f"{root}/main.typ", root=root, **options), key))
    work()
    return ours, bare


def memory_mb(field):
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status[field].split()[0]) / 1024


def export_peak_mb():
    assert (
        sum(1 for _ in client("admin").get("/calibrations/?format=csv").streaming_content)
        > Calibration.objects.count()
    )
    return memory_mb("VmHWM")


def backup_peak_mb():
    path = settings.DATA_FOLDER / "benchmark.tar.gz"
    back_up(path)
    path.unlink()
    return memory_mb("VmHWM")


def _analyse_wav(run, megabytes):
    """16 bits at 100 kHz: of all formats, the most samples for its size."""
    second = (10_000 * np.sin(2 * np.pi * 212 * np.arange(100_000) / 100_000)).astype("<i2").tobytes()
    with tempfile.TemporaryFile() as file:
        with wave.open(file, "wb") as recording:
            recording.setparams((1, 2, 100_000, 0, "NONE", ""))
            for _ in range(int(megabytes * 2**20 / len(second))):
                recording.writeframes(second)
        file.seek(0)
        details = {"kind": "waveform", "wind_speed_mps": 10 + megabytes / 100, "origin": "http://localhost"}
        signal = signals.attach(signals.receive(user("tunnel"), run, File(file, "signal.wav"), **details))
    work()
    signal.refresh_from_db()
    assert signal.status == "analysed", signal.error


def signal_peak_mb(megabytes):
    """Above that of a worker that has analysed a small one."""
    run = new_run()
    _analyse_wav(run, 2)
    idle = memory_mb("VmRSS")
    _analyse_wav(run, megabytes)
    return memory_mb("VmHWM") - idle
