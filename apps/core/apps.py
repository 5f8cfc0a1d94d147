from importlib import import_module

from django.apps import AppConfig, apps
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.module_loading import module_has_submodule

from .db import folding, json_text
from .db.planner import fix_statistics


class CoreConfig(AppConfig):
    name = "apps.core"

    def ready(self) -> None:
        folding.register_lookups()
        connection_created.connect(folding.add_to_sqlite)
        connection_created.connect(json_text.add_to_sqlite)
        post_migrate.connect(fix_statistics, sender=self)
        import_module("apps.core.jobs.worker")
        # Not Django's autodiscovery: a library's module of the same name would slow every start.
        for app in apps.get_app_configs():
            for part in ("tasks", "receivers"):
                if app.name.startswith("apps.") and module_has_submodule(app.module, part):
                    import_module(f"{app.name}.{part}")
