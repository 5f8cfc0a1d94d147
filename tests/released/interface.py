"""Prints, as JSON, the interface of the release that is on PYTHONPATH.

Each thing has `offers`, of which none may go, and perhaps `limits`, to which none may be added.
With --record, a Python name counts only in the module that defines or exports it.
"""

import argparse
import hashlib
import inspect
import json
import os
import pkgutil
import re
import sys
from collections import defaultdict
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from unittest import mock

LIBRARIES = ("apps.anemometry", "apps.tabular")
# What a setting, a service file or an installed command may name.
DOTTED_PATHS = (
    "apps.core.storage.DurableStorage",
    "calibration_lab.celery.app",
    "calibration_lab.cli.main",
    "calibration_lab.settings.SECRET_KEY",
    "calibration_lab.wsgi.application",
)
OUR_VARIABLES = re.compile("CALIBRATION_LAB_.*|DATABASE_URL|REDIS_URL")
LISTS_OF_STATES = re.compile(".*(Status|State|Verdict|Ruling)(Enum)?")


class Interface:
    def __init__(self):
        self.offers = defaultdict(set)
        self.limits = {}

    def offer(self, thing, *details):
        self.offers[thing].update(details)

    def limit(self, thing, details):
        self.limits[thing] = set(details)

    def as_dict(self):
        return {
            "offers": {thing: sorted(details) for thing, details in sorted(self.offers.items())},
            "limits": {thing: sorted(details) for thing, details in sorted(self.limits.items())},
        }


def breaks(released, today):
    """What a user of the released interface would stumble on today."""
    found = []
    for thing, details in released["offers"].items():
        if thing not in today["offers"]:
            found.append(f"{thing} is gone")
            continue
        found += [f"{thing} lost: {each}" for each in details if each not in today["offers"][thing]]
    for thing, details in released["limits"].items():
        found += [f"{thing} gained: {each}" for each in today["limits"].get(thing, ()) if each not in details]
    return found


def shapes(schema):
    """Each form that a value may take, in words."""
    if "$ref" in schema:
        return [schema["$ref"].rpartition("/")[2]]
    parts = [part for key in ("allOf", "oneOf", "anyOf") for part in schema.get(key, ())]
    if parts:
        return [shape for part in parts for shape in shapes(part)]
    if "enum" in schema:
        return [f"value {value}" for value in schema["enum"]]
    if "items" in schema:
        return [f"list of {shape}" for shape in shapes(schema["items"])]
    if "properties" in schema:
        return [f"{name}: {shape}" for name, field in schema["properties"].items() for shape in shapes(field)]
    return [schema.get("type", "anything")]


def add_schema(interface, schema):
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            _add_operation(interface, f"route {method.upper()} {path}", operation)
    for name, component in schema["components"]["schemas"].items():
        thing = f"component {name}"
        interface.offer(thing, *shapes(component))
        if name.endswith("Request"):
            fields = component.get("properties", {})
            interface.offer(
                thing, *(f"{key}: null" for key, field in fields.items() if field.get("nullable"))
            )
            interface.limit(thing, (f"required {key}" for key in component.get("required", ())))
        elif LISTS_OF_STATES.fullmatch(name) and "enum" in component:
            interface.limit(thing, shapes(component))


def _add_operation(interface, thing, operation):
    interface.offer(thing, f"id {operation['operationId']}")
    required = []
    for parameter in operation.get("parameters", ()):
        name = f"{parameter['in']} {parameter['name']}"
        interface.offer(thing, *(f"{name}: {shape}" for shape in shapes(parameter["schema"])))
        if parameter.get("required"):
            required.append(f"required {name}")
    body = operation.get("requestBody", {})
    if body.get("required"):
        required.append("required body")
    interface.limit(thing, required)
    for media_type, content in body.get("content", {}).items():
        interface.offer(thing, *(f"takes {media_type}: {shape}" for shape in shapes(content["schema"])))
    for status, reply in operation["responses"].items():
        if status.startswith("2"):
            interface.offer(thing, f"gives {status}")
            for media_type, content in reply.get("content", {}).items():
                interface.offer(thing, *(f"gives {media_type}: {each}" for each in shapes(content["schema"])))


def add_pages(interface, patterns, prefix="/"):
    for pattern in patterns:
        address = prefix + str(pattern.pattern)
        if hasattr(pattern, "url_patterns"):
            add_pages(interface, pattern.url_patterns, address)
        elif not address.startswith("/api/") or pattern.name in ("schema", "api-docs"):
            interface.offer("page " + re.sub("<[^>]+>", "*", address), f"name {pattern.name}")


def add_command(interface, name, parser):
    thing = f"command {name}"
    required = []
    positions = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        words = action.option_strings or [f"argument {positions.index(action) + 1}"]
        choices = () if isinstance(action.choices, range) else action.choices or ()
        for word in words:
            interface.offer(thing, word if action.nargs == 0 else f"{word} VALUE")
            interface.offer(thing, *(f"{word} {choice}" for choice in choices))
        if action.required:
            required.append(f"required {words[0]}")
    interface.limit(thing, required)


def add_callable(interface, thing, function):
    interface.offer(thing)
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception that keeps the built-in constructor.
        return
    required = []
    for position, parameter in enumerate(parameters):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            interface.offer(thing, parameter.kind.description)
            continue
        if parameter.kind != parameter.KEYWORD_ONLY:
            interface.offer(thing, f"{parameter.name} at {position}")
        if parameter.kind != parameter.POSITIONAL_ONLY:
            interface.offer(thing, f"{parameter.name} by name")
        if parameter.default is parameter.empty:
            required.append(f"required {parameter.name}")
    interface.limit(thing, required)


def _is_ours(value):
    return (getattr(value, "__module__", None) or "").startswith(LIBRARIES)


def _add_members(interface, thing, cls):
    for base in filter(_is_ours, cls.__mro__):
        for name in [*vars(base), *inspect.get_annotations(base)]:
            if name.startswith("_"):
                continue
            interface.offer(thing, f"has {name}")
            member = getattr(cls, name, None)
            if inspect.isfunction(member) or inspect.ismethod(member):
                add_callable(interface, f"{thing}.{name}", member)


def add_library(interface, package, recording):
    below = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
    for module_name in [package, *(each.name for each in below)]:
        if "._" in module_name:
            continue
        module = import_module(module_name)
        for name, value in vars(module).items():
            if name.startswith("_") or not _is_ours(value):
                continue
            if not inspect.isclass(value) and not inspect.isroutine(value):
                continue
            exported = hasattr(module, "__path__") or name in getattr(module, "__all__", ())
            if recording and value.__module__ != module_name and not exported:
                continue
            thing = f"python {module_name}.{name}"
            add_callable(interface, thing, value)
            if inspect.isclass(value):
                _add_members(interface, thing, value)


def start_django():
    """Returns the names of the environment variables that the start has read."""
    import django

    read = set()
    environment = type(os.environ)
    look_up = environment.__getitem__

    def noting(self, name):
        read.add(name)
        return look_up(self, name)

    with mock.patch.object(environment, "__getitem__", noting):
        import_module("calibration_lab.celery")
        django.setup()
    return set(filter(OUR_VARIABLES.fullmatch, read))


def add_operations(interface):
    from celery import current_app
    from django.conf import settings
    from django.core.management import get_commands, load_command_class
    from django.db.migrations.loader import MigrationLoader
    from django.utils.module_loading import import_string

    for name, app in get_commands().items():
        if app.startswith("apps."):
            add_command(interface, name, load_command_class(app, name).create_parser("", name))
    for path in DOTTED_PATHS:
        with suppress(ImportError):
            import_string(path)
            interface.offer("dotted paths", path)
    interface.offer("job kinds", *import_string("apps.core.jobs.KINDS"))
    interface.offer("queues", *settings.CELERY_TASK_QUEUES)
    interface.offer("tasks", *(name for name in current_app.tasks if not name.startswith("celery.")))
    for (app, name), migration in MigrationLoader(None).disk_migrations.items():
        if migration.__module__.startswith("apps."):
            source = Path(inspect.getfile(type(migration))).read_text(encoding="utf-8")
            interface.offer(f"migration {app}.{name}", hashlib.sha256(source.encode()).hexdigest())


def describe(recording):
    interface = Interface()
    interface.offer("environment variables", *start_django())

    from django.urls import get_resolver
    from drf_spectacular.generators import SchemaGenerator

    add_schema(interface, SchemaGenerator().get_schema(public=True))
    add_pages(interface, get_resolver().url_patterns)
    add_operations(interface)
    for package in LIBRARIES:
        add_library(interface, package, recording)
    return interface.as_dict()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", action="store_true")
    json.dump(describe(parser.parse_args().record), sys.stdout, indent=0, ensure_ascii=False)
