"""The stack of docker-compose.yml. No test builds an image."""

import re

import psycopg
import pytest

from tests import published
from tests.server import ROOT, Server, free_port, wait_for
from tests.serving.faults import CERTIFIED, survive
from tests.serving.stack import COMPOSE, LASTING, SERVICES, Stack, new_database
from tests.serving.walk import walk


def test_the_files_hold_no_secret_and_fit_together():
    dockerfile = (ROOT / "Dockerfile").read_text()
    copied = [
        name for line in re.findall(r"^COPY (?!--from)(.*) \S+$", dockerfile, re.M) for name in line.split()
    ]
    assert all(
        (ROOT / name).exists() and f"!{name}\n" in (ROOT / ".dockerignore").read_text() for name in copied
    )
    assert re.findall(r"^USER (\S+)", dockerfile, re.M) == ["10001"]
    assert SERVICES["database"]["environment"]["POSTGRES_PASSWORD"].startswith("${DATABASE_PASSWORD:?")
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    for name, service in SERVICES.items():
        assert {each.partition(":")[0] for each in service.get("volumes", ())} <= COMPOSE["volumes"].keys()
        assert service.get("depends_on", {}).keys() <= SERVICES.keys() - {name}
        assert name == "prepare" or service["healthcheck"]["test"]
    assert all(
        SERVICES[name]["depends_on"]["prepare"] == {"condition": "service_completed_successfully"}
        for name in LASTING
    )


def query(stack, statement):
    with psycopg.connect(stack.environment["DATABASE_URL"], autocommit=True) as database:
        return database.execute(statement).fetchall()


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with new_database() as url, Stack(tmp_path_factory.mktemp("stack"), url) as lab:
        assert "/setup/" in lab.log
        lab.admin = lab.token_for("admin")
        lab.head = lab.furnish(lab.admin)
        yield lab


def test_every_acknowledged_run_is_fitted_once_and_a_backup_under_load_is_whole(stack, tmp_path):
    archive = str(tmp_path / "busy.tar.gz")
    assert len(survive(stack, stack.admin, stack.head, lambda: stack.command("backup", archive))) == CERTIFIED
    assert stack.command("verify").startswith("Whole")
    assert "Whole" in Server(tmp_path).command("restore", archive)


def test_from_a_run_and_its_signal_to_the_customers_pdf(stack):
    walk(stack)


def test_no_task_fails_on_a_connection_that_the_database_has_ended(stack):
    def fit():
        run = stack.api("runs/", stack.admin, stack.head | {"points": published.points()})
        stack.poll(f"runs/{run['id']}/", stack.admin, "fitted")

    fit()
    wait_for(lambda: not query(stack, "SELECT 1 FROM core_job WHERE state <> 'failed'"))
    earlier = len(stack.log)
    assert query(
        stack,
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'",
    )
    for _ in range(LASTING.count("worker")):
        fit()
    assert "raised unexpected" not in stack.log[earlier:]


def test_the_health_checks_pass(stack):
    for service in set(LASTING):
        stack.check_health(service)
    assert "does not answer" in stack.command("health", "web", "--port", str(free_port()), status=1)
