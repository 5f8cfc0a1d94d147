"""Bringing the database to this release."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from apps.core.errors import Conflict

PATIENCE_SECONDS = 3600


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """SQLite's lock works on every platform, and ends with the process that holds it."""
    with closing(sqlite3.connect(settings.DATA_FOLDER / "upgrade.lock", PATIENCE_SECONDS)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        yield


def checked_executor() -> MigrationExecutor:
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    if any(key not in graph.nodes for key in executor.loader.applied_migrations):
        raise Conflict("This lab's data was written by a newer release. Upgrade the software.")
    return executor


def _copy_sqlite() -> Path:
    """The stored files need no copy: no migration touches them."""
    folder = settings.DATA_FOLDER / "before-upgrade"
    folder.mkdir(exist_ok=True)
    path = folder / f"lab-{timezone.now():%Y%m%d-%H%M%S}.sqlite3"
    draft = path.with_suffix(".part")
    try:
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
        draft.replace(path)
    except (sqlite3.Error, OSError) as error:
        draft.unlink(missing_ok=True)
        raise Conflict(f"The lab was not upgraded, because it could not be copied first: {error}") from None
    return path


def _migrations_wait(executor: MigrationExecutor) -> bool:
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def require_lab() -> None:
    if not any(app == "core" for app, _ in checked_executor().loader.applied_migrations):
        raise Conflict(f"There is no lab in {_place()}. Check CALIBRATION_LAB_DATA, DATABASE_URL and --demo.")


def _place() -> str:
    if connection.vendor == "sqlite":
        return str(settings.DATA_FOLDER)
    return f'the database "{connection.settings_dict["NAME"]}"'


def upgrade() -> None:
    """Like `migrate`, but it never makes a new lab."""
    require_lab()
    if _migrations_wait(checked_executor()):
        migrate()


def migrate(copy_first: bool = True) -> None:
    with one_at_a_time():
        executor = checked_executor()
        waiting = _migrations_wait(executor)
        begun = bool(executor.loader.applied_migrations)
        if not begun:
            print(f"Making a new lab in {_place()}.", file=sys.stderr, flush=True)
        if waiting and begun and copy_first and connection.vendor == "sqlite":
            print(f"Upgrading the lab. Its database as it was: {_copy_sqlite()}", file=sys.stderr, flush=True)
        if waiting:
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
