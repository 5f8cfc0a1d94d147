import sqlite3
from contextlib import closing

from tests.server import Server
from tests.text_indexes import assert_current

ADD_CUSTOMER = "from apps.core.services import save; save(None, Customer(name='North Wind'))"


def test_an_older_lab_is_copied_before_its_upgrade_and_its_backup_is_upgraded_on_restore(tmp_path):
    old, new = (Server(tmp_path / name) for name in ("old", "new"))
    for lab in (old, new):
        lab.folder.mkdir()
    for app in ("core", "accounts"):
        old.command("migrate", app, "--skip-checks")
    old.command("shell", "--command", ADD_CUSTOMER)
    old.command("backup", "../lab.tar.gz")
    assert not (old.folder / "data" / "before-upgrade").exists()
    old.command("prepare")
    (copy,) = (old.folder / "data" / "before-upgrade").iterdir()
    assert "energy_powercurve" not in tables_in(copy)

    (tmp_path / "cut.tar.gz").write_bytes((tmp_path / "lab.tar.gz").read_bytes()[:-200])
    assert "is damaged" in new.command("restore", "../cut.tar.gz", status=1)
    new.command("prepare")
    assert "Whole: 1 audit entries" in new.command("restore", "../lab.tar.gz")
    assert "energy_powercurve" in tables_in(new.folder / "data" / "lab.sqlite3")
    with closing(sqlite3.connect(new.folder / "data" / "lab.sqlite3")) as restored:
        assert_current(restored)


def tables_in(path):
    with closing(sqlite3.connect(path)) as database:
        return {name for (name,) in database.execute("SELECT name FROM sqlite_master")}


def test_the_https_settings_pass_djangos_deployment_check(tmp_path):
    lab = Server(
        tmp_path, environment={"CALIBRATION_LAB_HTTPS": "1", "CALIBRATION_LAB_HOSTS": "lab.example.org"}
    )
    assert "no issues" in lab.command("check", "--deploy", "--fail-level", "WARNING")
