"""When a new backup may take the place of a file."""

import hashlib
import json
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db.models import QuerySet

from apps.core.errors import Conflict

from . import archive


def key_fingerprint() -> str:
    return hashlib.sha256(settings.SECRET_KEY.encode()).hexdigest()


def is_taken(path: Path) -> bool:
    """An empty file only reserves the name."""
    return path.exists() and (not path.is_file() or path.stat().st_size > 0)


def check_target(path: Path, entries: QuerySet[Any]) -> None:
    """`entries` is the audit trail of this lab. It must hold all that the earlier backup's trail holds."""
    if not path.parent.is_dir():
        raise Conflict(f"There is no folder {path.parent}.")
    if not is_taken(path):
        return
    try:
        header = json.loads(archive.header_of(path) or "") if path.is_file() else {}
        number, _, last_hash = header["head"].partition(":")
        length = int(number)
    except (ValueError, KeyError, TypeError, AttributeError):
        message = f"{path} exists and is not a backup, so it is left alone. Give another name."
        raise Conflict(message) from None
    if length == 0:
        return
    held = entries.filter(sequence__lte=length).count()
    if held < length:
        cause = f"It holds {length} audit entries, but this lab has only {held}."
    elif not entries.filter(sequence=length, hash=last_hash).exists():
        cause = "It holds another audit trail than this lab's."
    elif header.get("key", key_fingerprint()) != key_fingerprint():
        cause = "It holds another secret key than this lab's."
    else:
        return
    raise Conflict(
        f"{path} is left alone. {cause} "
        f"Check that {settings.DATA_FOLDER} is the right data folder. If it is, give another name."
    )


def check_complete(path: Path, faults: list[str]) -> None:
    if faults and is_taken(path):
        summary = (
            f"{path} is left alone, because the new backup would lack stored files. "
            "Nothing was written. To save what is left, give another name."
        )
        raise Conflict("\n".join([summary, *faults]))
