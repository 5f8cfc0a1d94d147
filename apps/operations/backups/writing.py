import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, cast

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from apps.core import files
from apps.core.models import AuditHead, StoredFile
from apps.core.version import VERSION

from .. import upgrades
from . import archive, replacing, tables

FORMAT = 1


@dataclass
class Summary:
    head: str = ""
    rows: int = 0
    files: int = 0
    faults: list[str] = field(default_factory=list)


def back_up(path: Path) -> Summary:
    """Under a new name, a stored file that is damaged or missing is reported, and does not stop the rest."""
    upgrades.require_lab()
    loader = upgrades.checked_executor().loader
    known = tables.tables_at(loader, loader.applied_migrations)
    replacing.check_target(path, known["core.auditentry"]._base_manager.all())
    summary = Summary()
    with archive.writing(path) as writer:
        with tables.snapshot():
            summary.head = str(
                AuditHead(**known["core.audithead"]._base_manager.values("sequence", "hash").get())
            )
            header = {
                "format": FORMAT,
                "version": VERSION,
                "made_at": timezone.now().isoformat(),
                "demo": settings.DEMO,
                "key": replacing.key_fingerprint(),
            }
            header |= {"head": summary.head, "migrations": sorted(loader.applied_migrations)}
            writer.add(archive.HEADER, json.dumps(header).encode())
            for label, model in known.items():
                # Beside the archive, since the system's temporary folder may be small or in memory.
                with tempfile.TemporaryFile(dir=path.parent) as rows:
                    summary.rows += tables.dump(model, rows)
                    writer.add(f"tables/{label}", rows)
            stored = known["core.storedfile"]._base_manager.order_by("pk")
            last = stored.values_list("pk", flat=True).last() or 0
        # Stored files never change or go, so they need no snapshot.
        _add_files(writer, stored.filter(pk__lte=last), summary)
        writer.add("secret-key", settings.SECRET_KEY.encode())
        for font in sorted(each for each in settings.FONTS_FOLDER.rglob("*") if each.is_file()):
            with font.open("rb") as content:
                writer.add(f"fonts/{font.relative_to(settings.FONTS_FOLDER).as_posix()}", content)
        replacing.check_complete(path, summary.faults)
    return summary


def _add_files(writer: archive.Writer, stored: QuerySet[Any], summary: Summary) -> None:
    done = 0
    while batch := list(stored.filter(pk__gt=done).values_list("pk", "sha256")[: tables.CHUNK]):
        for _, sha256 in batch:
            try:
                content = files.opened(StoredFile(sha256=sha256))
            except files.DamagedFile as error:
                summary.faults.append(str(error))
                continue
            with content:
                writer.add(f"files/{sha256}", cast(IO[bytes], content))
            summary.files += 1
        done = batch[-1][0]
