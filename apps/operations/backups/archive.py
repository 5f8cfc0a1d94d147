"""The container: a gzipped tar file whose last member is a digest of all before it.

It is only ever streamed.
"""

import gzip
import hashlib
import io
import os
import tarfile
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from apps.core.errors import Conflict

HEADER = "lab.json"
DIGEST = "sha256"
LARGEST_HEADER = 1 << 20
UNREADABLE = (gzip.BadGzipFile, EOFError, zlib.error, tarfile.TarError)


class Damaged(Conflict):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} is damaged, or is no backup of a lab: {cause}. Nothing was restored.")


def _fold(digest: Any, name: str, content: Any) -> None:
    digest.update(f"{name} {hashlib.file_digest(content, 'sha256').hexdigest()}\n".encode())


class Writer:
    def __init__(self, tar: tarfile.TarFile) -> None:
        self.tar = tar
        self.digest = hashlib.sha256()

    def add(self, name: str, content: bytes | IO[bytes]) -> None:
        file = io.BytesIO(content) if isinstance(content, bytes) else content
        file.seek(0)
        _fold(self.digest, name, _Reader(file))
        member = tarfile.TarInfo(name)
        member.size = file.seek(0, os.SEEK_END)
        member.mode = 0o600
        member.mtime = int(time.time())
        file.seek(0)
        self.tar.addfile(member, file)
        self.tar.members.clear()  # type: ignore[attr-defined]


class _Reader(io.RawIOBase):
    """A storage's file may offer nothing but `read`."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self.file.read(len(buffer))
        buffer[: len(chunk)] = chunk
        return len(chunk)


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The archive appears whole or not at all, and only its owner can read it."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            with gzip.GzipFile("", "wb", 1, file) as packed, tarfile.open(fileobj=packed, mode="w|") as tar:
                writer = Writer(tar)
                yield writer
                writer.add(DIGEST, writer.digest.hexdigest().encode())
            file.flush()
            os.fsync(handle)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def members(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    with gzip.open(path) as packed:
        with tarfile.open(fileobj=packed, mode="r|") as tar:
            while member := tar.next():
                if not member.isfile() or not (content := tar.extractfile(member)):
                    raise tarfile.TarError(f"{member.name!r} is not a file")
                yield member.name, content
                tar.members.clear()  # type: ignore[attr-defined]
        while packed.read(1 << 20):  # Only at its end does gzip compare its checksum.
            pass


def header_of(path: Path) -> bytes | None:
    try:
        for name, content in members(path):
            return content.read(LARGEST_HEADER) if name == HEADER else None
    except UNREADABLE:
        pass
    return None


def check(path: Path) -> None:
    digest = hashlib.sha256()
    stated = b""
    try:
        for name, content in members(path):
            if name == DIGEST:
                stated = content.read(100)
            else:
                _fold(digest, name, content)
    except UNREADABLE as error:
        raise Damaged(path, str(error).rstrip(".")) from None
    if stated != digest.hexdigest().encode():
        raise Damaged(path, "its content is not what was written")
