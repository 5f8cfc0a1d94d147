"""Files stored once, under the SHA-256 of their content."""

import hashlib
import re

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from . import audit, services
from .errors import Conflict
from .models import StoredFile
from .roles import Actor


class DamagedFile(Conflict):
    pass


@audit.write_transaction()
def store(actor: Actor | None, content: bytes) -> StoredFile:
    sha256 = hashlib.sha256(content).hexdigest()
    known = StoredFile.objects.filter(sha256=sha256).first()
    file = known or StoredFile(sha256=sha256, size_bytes=len(content))
    default_storage.save(file.path, ContentFile(content))
    return known or services.save(actor, file, action="stored")


def read(file: StoredFile) -> bytes:
    """Never hands out bytes other than those that were stored."""
    try:
        with default_storage.open(file.path) as opened:
            content: bytes = opened.read()
    except OSError:
        raise DamagedFile(f"The stored file {file.path} is missing. Restore it from a backup.") from None
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise DamagedFile(f"The stored file {file.path} has been altered. Restore it from a backup.")
    return content


def safe_name(name: str) -> str:
    return re.sub(r"[^\w.() -]+", "_", name).strip(". ")[-150:] or "file"


def download(content: bytes, name: str, media_type: str, inline: bool = False) -> HttpResponse:
    disposition = content_disposition_header(not inline, safe_name(name))
    return HttpResponse(content, content_type=media_type, headers={"Content-Disposition": disposition})
