from typing import Any

from apps.operations.commands import LabCommand, migrate
from apps.operations.greeting import first_steps


class Command(LabCommand):
    help = (
        "Migrate, and print the first admin's link if the lab has none: the step before `web` and `worker`."
    )

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        self.stdout.write("\n".join(["The database is up to date.", *first_steps("<the lab's address>")]))
