"""The benchmark's child processes, each on the lab that its environment names."""

import json
import os
import sys
import time

import django
from django.conf import settings

os.environ["DJANGO_SETTINGS_MODULE"] = "calibration_lab.settings"


def probe():
    """Answers each line, a name and its arguments in JSON, with a line."""
    from django.test.utils import override_settings

    from tests.benchmarks.lab import building, probes

    override_settings(ALLOWED_HOSTS=["*"]).enable()
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(
            json.dumps((building.build if name == "build" else getattr(probes, name))(*arguments)), flush=True
        )


def bare(port):
    from django.core.management import call_command

    settings.ROOT_URLCONF = "tests.benchmarks.lab.bare"
    settings.MIDDLEWARE = []
    call_command("web", port=int(port))


def worker():
    """The product's, with an empty task added. It prints the time at which each task ends."""
    from celery import current_app, signals
    from django.core.management import call_command

    @current_app.task(name="empty")
    def empty():
        pass

    signals.task_postrun.connect(
        lambda **_: print(time.monotonic(), file=sys.__stdout__, flush=True), weak=False
    )
    call_command("worker", queue="main")


def send_empty():
    from celery import current_app

    for _ in sys.stdin:
        start = time.monotonic()
        current_app.send_task("empty", queue="main", ignore_result=True)
        print(start, flush=True)


if __name__ == "__main__":
    import calibration_lab.celery  # noqa: F401

    django.setup()
    globals()[sys.argv[1]](*sys.argv[2:])
