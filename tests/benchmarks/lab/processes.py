"""A lab on disk, and the processes that the benchmark starts on it."""

import json
import random
import secrets
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median

from tests import published
from tests.server import ROOT, Server, free_port, wait_for
from tests.serving.stack import listening

CLIENTS = 8


class BenchLab(Server):
    @contextmanager
    def child(self, *arguments, product=False):
        program = self.program if product else (sys.executable, "-m", "tests.benchmarks.lab.inside")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(
            [*program, *map(str, arguments)], env=self.environment, cwd=ROOT, **pipes
        ) as process:
            try:
                yield process
            finally:
                process.terminate()

    @contextmanager
    def prober(self):
        with self.child("probe") as process:

            def ask(*question):
                print(json.dumps(question), file=process.stdin, flush=True)
                return json.loads(process.stdout.readline())

            yield ask

    def once(self, *question):
        with self.prober() as ask:
            return ask(*question)

    def _post(self, port, token, anemometer):
        body = {
            "anemometer": anemometer,
            "tunnel": 1,
            "performed_at": "2024-05-06T10:00:00Z",
            "points": published.points(),
        }
        self.url = f"http://127.0.0.1:{port}"
        status, reply = self.fetch(
            "/api/v1/runs/", token, body, headers={"Idempotency-Key": secrets.token_hex(8)}
        )
        assert status == 201, reply

    def posting(self, rounds):
        """Seconds for each run, by the product and by the bare view, in turns.

        No worker competes with them.
        """
        token = self.once("token")
        ports = (free_port(), free_port())
        times = ([], [])
        with (
            self.child("web", "--port", ports[0], product=True),
            self.child("bare", ports[1]),
            ThreadPoolExecutor(CLIENTS) as pool,
        ):
            wait_for(lambda: all(map(listening, ports)))
            for _ in range(rounds + 1):
                for port, taken in zip(ports, times, strict=True):
                    start = time.perf_counter()
                    list(pool.map(lambda item, port=port: self._post(port, token, item), range(1, 81)))
                    taken.append((time.perf_counter() - start) / 80)
        return [median(taken[1:]) for taken in times]

    def fitting(self, rounds):
        """Seconds from the start of a POST to the end of its fit; and for that POST plus an empty task."""
        token = self.once("token")
        port = free_port()
        ours = []
        bare = []
        with (
            self.child("web", "--port", port, product=True),
            self.child("worker") as worker,
            self.child("send_empty") as sender,
        ):
            ended = []

            def listen():
                with suppress(ValueError):  # The pipe is closed under it at the end.
                    ended.extend(float(line) for line in worker.stdout if line[0].isdigit())

            threading.Thread(target=listen, daemon=True).start()

            def when_idle():
                seen = None
                while seen != len(ended):
                    seen = len(ended)
                    # At random, so that each request meets the queue's polling anew.
                    time.sleep(random.uniform(0.3, 0.4))
                return seen

            wait_for(lambda: listening(port))
            for item in range(rounds + 3):
                known = when_idle()
                print(file=sender.stdin, flush=True)
                sent = float(sender.stdout.readline())
                wait_for(lambda known=known: len(ended) > known)
                empty = ended[known] - sent
                known = when_idle()
                start = time.monotonic()
                self._post(port, token, item + 100)
                bare.append(time.monotonic() - start + empty)
                wait_for(lambda known=known: len(ended) > known)
                ours.append(ended[known] - start)
            when_idle()
        return median(ours[3:]), median(bare[3:])

    def serving(self):
        """Seconds until `serve` answers, and its processes' idle megabytes, shared pages counted once."""
        start = time.perf_counter()
        self.url = f"http://127.0.0.1:{self.port}"
        with self:
            seconds = time.perf_counter() - start
            lines = (
                line
                for pid in self.processes()
                for line in Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
            )
            return seconds, sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024
