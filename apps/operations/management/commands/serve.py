import errno
import http.client
import os
import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from apps.core import jobs
from apps.core.models import Heartbeat
from apps.operations.commands import LabCommand, migrate
from apps.operations.greeting import first_steps
from apps.operations.supervisor import supervise

from .web import add_address, address

ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class Command(LabCommand):
    help = (
        "Migrate, then run the web server and a worker for each queue until stopped. "
        "With --demo, serve a sample lab."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        _check_address(host, port)
        migrate()
        if not settings.REDIS_URL:
            Heartbeat.objects.all().delete()  # /health/ must wait for this start's worker.
        local = ANY_ADDRESS.get(host, host)
        origin = f"http://{address(local, port)}"
        lines = [f"Calibration Lab is running at {origin}/", f"Data folder: {settings.DATA_FOLDER}"]
        lines += [*first_steps(origin), "", "Press Ctrl-C to stop."]
        connection.close()
        names = [os.environ.get("CALIBRATION_LAB_HOSTS", ""), *_names_of(host, port)]
        os.environ["CALIBRATION_LAB_HOSTS"] = ",".join(filter(None, names))

        def announce() -> None:
            if lines and health_status(local, port) == 200:
                print("\n".join(lines), flush=True)
                lines.clear()

        workers = (["worker", "--queue", queue] for queue in jobs.QUEUES)
        supervise([["web", "--host", host, "--port", str(port)], *workers], announce)
        print("Stopped.")


def _check_address(host: str, port: int) -> None:
    if not 0 < port < 65536:
        raise CommandError("The port must be from 1 to 65535.")
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = f"Port {port} is already in use. Stop the program that has it, or give another --port."
            raise CommandError(message) from None
        raise CommandError(f"Cannot listen on {address(host, port)}: {error.strerror}.") from None


def _names_of(host: str, port: int) -> list[str]:
    if host not in ANY_ADDRESS:
        return [address(host, port).rpartition(":")[0]]
    try:
        return socket.gethostbyname_ex(socket.gethostname())[2]
    except OSError:
        return []


def health_status(host: str, port: int) -> int | None:
    client = http.client.HTTPConnection(host, port, timeout=2)
    try:
        client.request("GET", "/health/")
        return client.getresponse().status
    except (OSError, http.client.HTTPException):
        return None
    finally:
        client.close()
