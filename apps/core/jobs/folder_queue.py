"""A Celery broker in a folder, for a lab without Redis.

kombu's own file system transport can hand out a half-written message and needs pywin32 on Windows.
"""

import json
import secrets
import time
from collections import defaultdict, deque
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils.json import dumps


class Channel(virtual.Channel):
    do_restore = False  # The sweep brings back whatever a stopped worker had fetched.

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.listed: dict[str, deque[Path]] = defaultdict(deque)

    def _folder(self, queue: str) -> Path:
        folder = Path(self.connection.client.transport_options["folder"], queue)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def _messages(self, queue: str) -> list[Path]:
        return sorted(self._folder(queue).glob("*.json"))

    def _put(self, queue: str, message: dict[str, Any], **_: Any) -> None:
        draft = self._folder(queue) / f"{time.time_ns()}-{secrets.token_hex(4)}.part"
        try:
            draft.write_text(dumps(message), encoding="utf-8")
            draft.replace(draft.with_suffix(".json"))
        finally:
            draft.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        listed = self.listed[queue]  # Listing a long queue for each message would take longer than its jobs.
        if not listed:
            with suppress(OSError):
                listed.extend(self._messages(queue))
        while listed:
            path = listed.popleft()
            try:
                content = path.read_bytes()
                path.unlink()
                return json.loads(content)
            except (OSError, ValueError):
                continue  # Another worker took it, or a power cut emptied it.
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._messages(queue))

    def _purge(self, queue: str) -> int:
        messages = self._messages(queue)
        for path in messages:
            path.unlink(missing_ok=True)
        return len(messages)


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = "folder"
    driver_name = "folder"
    # Routing must outlive a connection, since Celery declares each queue once in a process.
    shared_state = virtual.BrokerState()

    def __init__(self, client: Any, **options: Any) -> None:
        super().__init__(client, **options)
        self.state = self.shared_state
