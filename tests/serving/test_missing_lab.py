"""Commands on a data folder or a database that holds no lab."""

import shutil
import subprocess

import pytest

from tests.released.releases import RELEASES
from tests.server import Server, wait_for
from tests.serving.stack import listening, new_database

NEED_A_LAB = [
    "verify",
    "verify --demo",
    "backup lab.tar.gz",
    "token admin",
    "changepassword admin",
    "health web",
]


@pytest.fixture
def archive(tmp_path):
    return shutil.copyfile(RELEASES[0].backup, tmp_path / "lab.tar.gz")


@pytest.fixture
def on_postgresql(tmp_path):
    with new_database() as url:
        yield Server(tmp_path, environment={"DATABASE_URL": url})


@pytest.mark.parametrize("command", NEED_A_LAB)
def test_a_mistyped_folder_is_refused_and_not_made(tmp_path, command):
    assert f"There is no lab in {tmp_path / 'data'}" in Server(tmp_path).command(*command.split(), status=1)
    assert list(tmp_path.iterdir()) == []


def test_help_needs_no_lab_and_makes_none(tmp_path):
    assert "--expect" in Server(tmp_path).command("verify", "--help")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", ["verify", "backup lab.tar.gz", "token admin", "changepassword admin"])
def test_an_empty_database_is_refused(on_postgresql, tmp_path, command):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "secret-key").write_text("A test key")
    assert "There is no lab in the database" in on_postgresql.command(*command.split(), status=1)


def test_with_postgresql_only_commands_that_need_the_folder_refuse_a_missing_one(on_postgresql, tmp_path):
    on_postgresql.command("adduser", "admin", "--role", "admin", "--no-password")
    shutil.rmtree(tmp_path / "data")
    assert "There is no lab" in on_postgresql.command("verify", status=1)
    assert "There is no lab" in on_postgresql.command("backup", "lab.tar.gz", status=1)
    assert on_postgresql.command("token", "admin").startswith("cal_")
    assert list(tmp_path.iterdir()) == []


def test_a_service_waits_for_prepare_and_that_empty_lab_replaces_no_backup(tmp_path, archive):
    lab = Server(tmp_path)
    command = [*lab.program, "web", "--port", str(lab.port), "--processes", "1"]
    with subprocess.Popen(command, env=lab.environment, stderr=subprocess.PIPE, text=True) as web:
        try:
            assert "There is no lab" in web.stderr.readline()
            assert not (tmp_path / "data").exists()
            lab.command("prepare")
            wait_for(lambda: listening(lab.port))
        finally:
            web.terminate()
    assert "this lab has only 0" in lab.command("backup", "lab.tar.gz", status=1)
    assert archive.read_bytes() == RELEASES[0].backup.read_bytes()


def test_a_released_lab_is_backed_up_and_verified_before_its_first_start(tmp_path, archive):
    RELEASES[0].unpack(tmp_path / "data")
    lab = Server(tmp_path)
    assert lab.command("backup", "lab.tar.gz").startswith("Wrote")
    assert lab.command("verify").startswith("Whole")
