import os
from pathlib import Path

import pytest

from tests.lab import Lab
from tests.server import Server

SLOWEST = ("test_sqlite_stack", "test_postgres_stack", "tests/browser/", "tests/serving/", "tests/access/")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI") == "true" and os.environ.get("CALIBRATION_LAB_WHEEL"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report


def pytest_configure(config):
    config.addinivalue_line("markers", "database: set on each test that uses the test database")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "db" in item.fixturenames:
            item.add_marker("database")
    # The files that take longest go first, so that no process is left working alone at the end.
    items.sort(
        key=lambda item: next(
            (rank for rank, part in enumerate(SLOWEST) if part in item.nodeid), len(SLOWEST)
        )
    )


@pytest.fixture
def lab(db, settings, tmp_path):
    settings.FONTS_FOLDER = tmp_path / "fonts"
    files = {**settings.STORAGES["default"], "OPTIONS": {"location": tmp_path / "files"}}
    settings.STORAGES = {**settings.STORAGES, "default": files}
    return Lab()


@pytest.fixture
def reference():
    if not (folder := os.environ.get("CALIBRATION_LAB_REFERENCE")):
        pytest.skip("CALIBRATION_LAB_REFERENCE does not name the folder of public schemas and samples.")
    return Path(folder)


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as running:
        yield running
