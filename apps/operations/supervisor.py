"""Child processes that are restarted when they die, and that die with their parent."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

SUPERVISED = "CALIBRATION_LAB_SUPERVISED"
GRACE_SECONDS = 8
LONGEST_PAUSE_SECONDS = 10


class Child:
    def __init__(self, *arguments: str) -> None:
        self.arguments = arguments
        self.pause = 0.0
        self.start()

    def start(self) -> None:
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "calibration_lab", *self.arguments],
            stdin=subprocess.PIPE,
            env=os.environ | {SUPERVISED: "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )

    def restart_if_dead(self, stopping: threading.Event) -> None:
        if self.process.poll() is None:
            return
        brief = time.monotonic() - self.started < LONGEST_PAUSE_SECONDS
        self.pause = min(2 * self.pause + 0.5, LONGEST_PAUSE_SECONDS) if brief else 0.5
        if not stopping.wait(self.pause):
            print(f"The {self.arguments[0]} process ended; starting it again.", file=sys.stderr, flush=True)
            self.stop()
            self.start()

    def stop(self) -> None:
        assert self.process.stdin
        self.process.stdin.close()

    def wait(self) -> None:
        try:
            self.process.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()


def supervise(commands: Sequence[Sequence[str]], tick: Callable[[], object]) -> None:
    """Run the commands until Ctrl-C or SIGTERM."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    children = [Child(*command) for command in commands]
    try:
        while not stopping.wait(0.1):
            for child in children:
                child.restart_if_dead(stopping)
            tick()
    finally:
        for child in children:
            child.stop()
        for child in children:
            child.wait()


def stop_with_parent() -> None:
    """In a child: its standard input closes when the parent asks it to stop, or is killed."""

    def watch() -> None:
        with suppress(OSError):
            os.read(0, 1)
        os.kill(os.getpid(), signal.SIGTERM)

    if os.environ.get(SUPERVISED):
        threading.Thread(target=watch, daemon=True).start()
