"""Files stored once, under the SHA-256 of their content."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.files.base import ContentFile, File
from django.core.files.storage import FileSystemStorage, default_storage, storages

from .. import audit, services
from ..errors import Conflict
from ..models import StoredFile
from ..roles import Actor


class DamagedFile(Conflict):
    pass


def sha256_of(content: File) -> str:
    digest = hashlib.sha256()
    for chunk in content.chunks(1 << 20):
        digest.update(chunk)
    content.seek(0)
    return digest.hexdigest()


def save_as(path: str, content: File) -> None:
    # Most storages pick another name where one is taken; then they hold this content already.
    if (name := default_storage.save(path, content)) != path:
        default_storage.delete(name)


def put(content: File) -> StoredFile:
    """Write it to disk. That may take long, so do it before the transaction that calls `register`."""
    file = StoredFile(sha256=sha256_of(content), size_bytes=content.size)
    save_as(file.path, content)
    return file


@audit.write_transaction()
def register(actor: Actor | None, file: StoredFile) -> StoredFile:
    return StoredFile.objects.filter(sha256=file.sha256).first() or services.save(
        actor, file, action="stored"
    )


def store(actor: Actor | None, content: bytes) -> StoredFile:
    return register(actor, put(ContentFile(content)))


def opened(file: StoredFile) -> File:
    """Never hands out bytes other than those that were stored."""
    try:
        content = default_storage.open(file.path)
    except OSError:
        raise DamagedFile(f"The stored file {file.path} is missing. Restore it from a backup.") from None
    if sha256_of(content) != file.sha256:
        content.close()
        raise DamagedFile(f"The stored file {file.path} has been altered. Restore it from a backup.")
    return content


def read(file: StoredFile) -> bytes:
    with opened(file) as content:
        return bytes(content.read())


@contextmanager
def on_disk(file: StoredFile) -> Iterator[Path]:
    """For readers that need a path. A file in a remote storage is fetched for as long as the block lasts."""
    with opened(file) as content:
        if isinstance(storages["default"], FileSystemStorage):
            yield Path(default_storage.path(file.path))
            return
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            with Path(folder, "file").open("wb") as copy:
                shutil.copyfileobj(content, copy)
            yield Path(folder, "file")


def safe_name(name: str) -> str:
    return re.sub(r"[^\w.() -]+", "_", name).strip(". ")[-150:] or "file"
