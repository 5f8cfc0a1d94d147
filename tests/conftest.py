import os
from pathlib import Path

import pytest
from django.apps import apps
from django.db import transaction

from apps.operations.backups import tables
from tests.lab import Template
from tests.server import Server
from tests.validation import page

DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup"}
# The files that take longest go first, so that no process is left working alone at the end.
SLOWEST = (
    "test_sqlite_stack",
    "test_postgres_stack",
    "tests/released/",
    "tests/browser/",
    "tests/serving/",
    "tests/access/",
)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI") == "true" and os.environ.get("CALIBRATION_LAB_WHEEL"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report


def pytest_configure(config):
    config.addinivalue_line("markers", "database: set on each test that uses the test database")
    config.addinivalue_line("markers", "validation: set on each test that docs/methods/validation.md names")


def pytest_terminal_summary(terminalreporter, config):
    if config.option.markexpr == "validation":
        terminalreporter.section("validation record")
        for line in page.record():
            terminalreporter.line(line)


def place_in_queue(item):
    ranks = (rank for rank, part in enumerate(SLOWEST) if part in item.nodeid)
    return next(ranks, len(SLOWEST))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    named = {(each.path, each.name) for each in page.citations()}
    for item in items:
        if (item.path.resolve(), item.originalname) in named:
            item.add_marker("validation")
        if DATABASE_FIXTURES.intersection(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
    result = yield
    # After pytest-django's own sorting, which would put these files behind all that use the test database.
    items.sort(key=place_in_queue)
    return result


@pytest.fixture(scope="session")
def template(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        # PostgreSQL does not take back the ids of earlier tests, and the lab's must not depend on them.
        tables.continue_ids({model._meta.label_lower: model for model in apps.get_models()})
        made = Template()
        transaction.set_rollback(True)
    return made


@pytest.fixture
def lab(template, db, settings, tmp_path):
    settings.FONTS_FOLDER = tmp_path / "fonts"
    files = {**settings.STORAGES["default"], "OPTIONS": {"location": tmp_path / "files"}}
    settings.STORAGES = {**settings.STORAGES, "default": files}
    return template.again()


@pytest.fixture
def reference():
    if not (folder := os.environ.get("CALIBRATION_LAB_REFERENCE")):
        pytest.skip("CALIBRATION_LAB_REFERENCE does not name the folder of public schemas and samples.")
    return Path(folder)


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as running:
        yield running
