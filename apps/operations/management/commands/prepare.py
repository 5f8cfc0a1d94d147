from typing import Any

from apps.operations.commands import LabCommand, migrate

from .serve import starting


class Command(LabCommand):
    help = (
        "Migrate, and print the first admin's link if the lab has none: the step before `web` and `worker`."
    )

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        self.stdout.write("\n".join(["The database is up to date.", *starting("<the lab's address>")]))
