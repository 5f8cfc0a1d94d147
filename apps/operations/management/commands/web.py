import os
from argparse import ArgumentParser
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application

from apps.operations.commands import LabCommand
from apps.operations.supervisor import stop_with_parent

THREADS = 8
LARGEST_BODY = 210 << 20  # waitress stores a whole body before the product can refuse it.


def add_address(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="Use 0.0.0.0 to serve the lab's network.")
    parser.add_argument("--port", default=8000, type=int)


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


class Command(LabCommand):
    help = "Run the web server alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address(parser)
        parser.add_argument("--processes", default=2, type=int, choices=range(1, 65), metavar="N")

    def handle(self, *args: Any, host: str, port: int, processes: int, **options: Any) -> None:
        stop_with_parent()
        application = get_internal_wsgi_application()
        import_module(settings.ROOT_URLCONF)  # So that the first request need not wait for it.
        if os.name == "posix":
            _run_gunicorn(application, address(host, port), processes)
        else:
            import waitress

            waitress.serve(
                application, listen=address(host, port), threads=THREADS, max_request_body_size=LARGEST_BODY
            )


def _run_gunicorn(application: Any, bind: str, processes: int) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": bind,
        "workers": processes,
        "threads": THREADS,
        "worker_class": "gthread",
        "graceful_timeout": 3,
        "timeout": 120,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return application

    Server().run()
