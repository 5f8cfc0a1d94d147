from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from .api.conventions import errors_by_field
from .errors import Refusal


def migrate() -> None:
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    ours = {app for app, _ in graph.nodes}
    if any(key not in graph.nodes and key[0] in ours for key in executor.loader.applied_migrations):
        raise CommandError("This lab's data was written by a newer release. Upgrade the software.")
    if executor.migration_plan(graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


class LabCommand(BaseCommand):
    """Ends with a plain message where a service refuses."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except ValidationError as error:
            fields = errors_by_field(error).items()
            raise CommandError("\n".join(f"{name}: {' '.join(texts)}" for name, texts in fields)) from None
        except Refusal as error:
            raise CommandError(error) from None
        except DatabaseError as error:
            raise CommandError(f"The database cannot be used: {error}") from error
