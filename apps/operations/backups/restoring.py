import json
import re
import shutil
import tempfile
from pathlib import Path
from typing import IO, Any

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.core import files
from apps.core.db import planner
from apps.core.errors import Conflict
from apps.core.models import AuditEntry, StoredFile

from .. import upgrades
from . import archive, tables
from .writing import FORMAT


def _header(path: Path) -> dict[str, Any]:
    archive.check(path)
    header: dict[str, Any] = json.loads(archive.header_of(path) or "{}")
    known = MigrationExecutor(connection).loader.graph.nodes
    if header.get("format") != FORMAT or any(tuple(each) not in known for each in header["migrations"]):
        raise Conflict(f"{path} was made by a newer release, {header.get('version')}. Upgrade the software.")
    if header["demo"] != settings.DEMO:
        raise Conflict(
            f"{path} holds {'the sample lab. Add' if header['demo'] else 'a real lab. Leave out'} --demo."
        )
    return header


def _refuse_unless_empty() -> None:
    """Whatever anyone has entered, from the first user on, is in the audit trail."""
    upgrades.checked_executor()
    if AuditEntry._meta.db_table in connection.introspection.table_names() and AuditEntry.objects.exists():
        raise Conflict("This installation is not empty. Restore into a new data folder, and a new database.")


def _start_over(migrations: list[tuple[str, str]]) -> tables.Tables:
    """An empty database in the shape that the archive's rows have."""
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)} | {
        "django_migrations"
    }
    tables.drop(ours & set(connection.introspection.table_names()))
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    executor.migrate(
        migrations, [step for step in everything if (step[0].app_label, step[0].name) in migrations]
    )
    return tables.tables_at(executor.loader, migrations)


def _put_back(name: str, content: IO[bytes], path: Path) -> None:
    folder, _, rest = name.partition("/")
    if folder == "files" and re.fullmatch("[0-9a-f]{64}", rest):
        with tempfile.SpooledTemporaryFile(1 << 24, dir=str(settings.DATA_FOLDER)) as copy:
            shutil.copyfileobj(content, copy)
            files.save_as(StoredFile(sha256=rest).path, File(copy))
    elif folder == "fonts" and (font := (settings.FONTS_FOLDER / rest).resolve()).is_relative_to(
        settings.FONTS_FOLDER.resolve()
    ):
        font.parent.mkdir(parents=True, exist_ok=True)
        font.write_bytes(content.read())
    elif name == "secret-key":
        draft = settings.SECRET_KEY_FILE.with_suffix(".part")
        draft.touch(0o600)
        draft.write_bytes(content.read())
        draft.replace(settings.SECRET_KEY_FILE)
    elif name not in (archive.HEADER, archive.DIGEST):
        raise archive.Damaged(path, f"it holds {name!r}")


def restore(path: Path) -> dict[str, Any]:
    """Returns the archive's header. The rows go in as one transaction, which ends after the last file."""
    with upgrades.one_at_a_time():
        _refuse_unless_empty()
        header = _header(path)
        known = _start_over([(app, name) for app, name in header["migrations"]])
        with transaction.atomic():
            for name, content in archive.members(path):
                if name.startswith("tables/"):
                    tables.load(known[name.removeprefix("tables/")], content)
                else:
                    _put_back(name, content, path)
            tables.continue_ids(known)
    upgrades.migrate(copy_first=False)
    planner.fix_statistics()
    return header
