from django.apps import AppConfig
from django.db.models.signals import post_migrate


class TrendsConfig(AppConfig):
    name = "apps.trends"

    def ready(self) -> None:
        from .services.upgrading import after_migrating

        post_migrate.connect(after_migrating, sender=self)
