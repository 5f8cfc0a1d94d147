"""The services of docker-compose.yml as plain processes, with a database and a Redis of their own."""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psycopg
import pytest
import yaml

from tests.server import ROOT, Server, free_port, wait_for

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
LASTING = ("web", "worker", "worker", "signals", "scheduler")


@contextmanager
def new_database(options=""):
    if not (url := os.environ.get("CALIBRATION_LAB_TEST_POSTGRES")):
        pytest.skip("CALIBRATION_LAB_TEST_POSTGRES does not name a PostgreSQL server.")
    name = f"lab_test_{secrets.token_hex(6)}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} {options}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Stack(Server):
    """Only the addresses differ from the file: everything stays on the loopback interface."""

    def __init__(self, folder, database_url):
        if not shutil.which("redis-server"):
            pytest.skip("redis-server is not installed.")
        self.broker_port = free_port()
        self.running = []
        defaults = {
            name: re.sub(r"\$\{\w+:-(.*?)}", r"\1", value)
            for name, value in SERVICES["web"]["environment"].items()
        }
        addresses = {"DATABASE_URL": database_url, "REDIS_URL": f"redis://127.0.0.1:{self.broker_port}/0"}
        super().__init__(folder, environment=defaults | addresses)

    def start(self, service):
        words = [
            {"0.0.0.0": "127.0.0.1", "8000": str(self.port)}.get(word, word)
            for word in SERVICES[service]["command"]
        ]
        command = (
            [*words, "--bind", "127.0.0.1", "--port", str(self.broker_port)]
            if service == "broker"
            else [*self.program, *words]
        )
        with self.log_file.open("a") as log:
            process = subprocess.Popen(
                command, stdout=log, stderr=log, env=self.environment, cwd=self.folder, start_new_session=True
            )
        self.running.append((service, process))
        return process

    def _end(self, *services):
        ended = [(name, process) for name, process in self.running if name in services]
        for each in ended:
            self.running.remove(each)
            with suppress(ProcessLookupError):
                os.killpg(each[1].pid, signal.SIGKILL)
            each[1].wait()
        return [name for name, _ in ended]

    def __enter__(self):
        try:
            self.start("broker")
            assert self.start("prepare").wait() == 0, self.log
            for service in LASTING:
                self.start(service)
            wait_for(lambda: listening(self.port) and self.fetch("/health/")[0] == 200)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._end("broker", *LASTING)

    def kill(self, command):
        """With SIGKILL, and then as the file's restart policy has it."""
        for service in self._end(command):
            self.start(service)

    @contextmanager
    def broker_down(self):
        self._end("broker")
        yield
        self.start("broker")

    def check_health(self, service):
        self.command(*SERVICES[service]["healthcheck"]["test"][2:], "--port", str(self.port))
