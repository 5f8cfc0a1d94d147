"""The real `serve`, with its web server and worker, on a data folder of its own."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

ROOT = Path(__file__).parent.parent
PATIENCE_S = 90
OPENER = build_opener(ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.1)
    return result


class Server:
    def __init__(self, folder, *options, program=(sys.executable, str(ROOT / "manage.py")), environment=None):
        self.folder = folder
        self.options = options
        self.program = program
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log_file = folder / "serve.log"
        inherited = {
            name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")
        }
        self.environment = inherited | {"CALIBRATION_LAB_DATA": str(folder / "data")} | (environment or {})

    def __enter__(self):
        with self.log_file.open("w") as log:
            command = [*self.program, "serve", "--port", str(self.port), *self.options]
            self.process = subprocess.Popen(
                command, stdout=log, stderr=log, env=self.environment, cwd=self.folder, start_new_session=True
            )
        try:
            wait_for(lambda: "Ctrl-C" in self.log or self.process.poll() is not None)
            assert self.process.poll() is None, self.log
        except BaseException:
            self.process.kill()
            raise
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGTERM)
        self.process.wait(PATIENCE_S)

    @property
    def log(self):
        return self.log_file.read_text()

    def processes(self):
        """The living processes of the server's own process group, by id, with their arguments. Linux only."""
        found = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if os.getpgid(int(folder.name)) == self.process.pid and (
                    line := (folder / "cmdline").read_text()
                ):
                    found[int(folder.name)] = line.split("\0")
        return found

    def kill(self, command):
        """With SIGKILL. `serve` starts it again."""
        for pid in wait_for(lambda: [each for each, words in self.processes().items() if command in words]):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    @contextmanager
    def broker_down(self):
        """A file stands where the queue's folder was, and the messages are gone."""
        queue = self.folder / "data" / "queue"
        while not queue.is_file():
            shutil.rmtree(queue, ignore_errors=True)
            with suppress(OSError):
                queue.touch()
        yield
        queue.unlink()

    def command(self, *arguments, status=0, text_in=""):
        done = subprocess.run(
            [*self.program, *arguments],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            input=text_in,
        )
        assert done.returncode == status, done.stderr
        return done.stdout if status == 0 else done.stdout + done.stderr

    def token_for(self, role, *options):
        self.command("adduser", role, "--role", role, "--no-password", *options)
        return self.command("token", role).removesuffix("\n")

    def fetch(self, path, token="", data=None, method=None, headers=None):
        headers = {
            "Content-Type": "application/json",
            "Authorization": token and f"Bearer {token}",
            **(headers or {}),
        }
        payload = json.dumps(data).encode() if isinstance(data, dict) else data
        try:
            with OPENER.open(
                Request(self.url + path, payload, headers, method=method), timeout=PATIENCE_S
            ) as reply:
                return reply.status, reply.read()
        except HTTPError as error:
            return error.code, error.read()

    def api(self, path, token, data=None, method=None):
        status, content = self.fetch(f"/api/v1/{path}", token, data, method)
        assert status < 300, content
        return json.loads(content)

    def poll(self, path, token, status):
        return wait_for(lambda: (found := self.api(path, token))["status"] == status and found)

    def furnish(self, admin):
        """The least that a run needs; returns the head of one."""
        self.api(
            "laboratory/", admin, {"name": "Test Lab", "address": "1 Test Road", "country": "DK"}, "PATCH"
        )
        customer = self.api("customers/", admin, {"name": "North Wind"})["id"]
        model = self.api(
            "anemometer-models/", admin, {"manufacturer": "M", "name": "Cup", "pulses_per_revolution": 37}
        )
        item = self.api(
            "anemometers/", admin, {"model": model["id"], "serial_number": "AN-1", "customer": customer}
        )
        tunnel = self.api("tunnels/", admin, {"name": "Tunnel 1", "test_section_area_m2": 1})
        return {"anemometer": item["id"], "tunnel": tunnel["id"], "performed_at": "2024-05-06T10:00:00Z"}
