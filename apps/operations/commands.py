from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from apps.core.errors import Refusal, errors_by_field

from .upgrades import migrate, upgrade

__all__ = ["LabCommand", "migrate", "upgrade"]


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
        except OSError as error:
            cause = error.strerror or str(error)
            raise CommandError(f"{error.filename}: {cause}" if error.filename else cause) from error
