"""Today's code opens the lab of each release whole: upgraded in place or restored, on both databases."""

import hashlib
import os
import sqlite3
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import pytest

from tests.released.databases import ASCII_ONLY, UNICODE, connect, losses, postgresql, rows_of, tables_of
from tests.released.releases import HERE, RELEASES
from tests.released.visitors import Browser, Client, code_for
from tests.server import Server

WAYS = ("upgraded-sqlite", "upgraded-postgresql", "restored-sqlite", "restored-postgresql")
# Django's own tables and the state of running processes.
NOT_RECORDS = ("auth_", "django_", "core_heartbeat", "core_job")
# A later release may work these out anew. What people have entered beside them still counts.
DERIVED_TABLES = ("core_audithead", "trends_trend", "trends_modeltrend", "trends_tunnelcontrol")
DERIVED_COLUMNS = {
    "diagnostics_rotorhealth": {
        "verdict",
        "finding",
        "finding_reason",
        "basis",
        "measure",
        "suspect_limit",
        "damaged_limit",
        "inputs",
        "software_version",
        "held_back",
        "baseline_id",
    }
}


class OpenedLab(Server):
    """A release's lab under today's code, an hour after it was made."""

    def __init__(self, folder, release, database_url):
        self.release = release
        self.keys = release.json("test-keys.json")
        self.seen = release.json("seen.json.xz")
        behind = datetime.now(UTC) - datetime.fromisoformat(self.keys["made_at"]) - timedelta(hours=1)
        environment = {
            "PYTHONPATH": os.pathsep.join(filter(None, [str(HERE / "clock"), os.environ.get("PYTHONPATH")])),
            "CLOCK_BEHIND_S": str(behind.total_seconds()),
            "DATABASE_URL": database_url,
        }
        super().__init__(folder, environment=environment)

    def upgrade(self):
        self.release.unpack(self.folder / "data")
        if self.environment["DATABASE_URL"]:
            (self.folder / "data" / "lab.sqlite3").unlink()
            with connect(self) as database:
                database.execute(self.release.text("postgresql.sql.xz"))
        self.command("prepare")

    def client(self, name):
        return Client(self, self.keys["tokens"][name])

    def browser(self, name):
        return Browser(self).log_in(name, self.keys["password"])


def released_records(release, folder):
    release.unpack(folder)
    with closing(sqlite3.connect(folder / "lab.sqlite3")) as database:
        tables = [name for name in tables_of(database) if not name.startswith(NOT_RECORDS)]
        records = {table: rows_of(database, table) for table in tables if table not in DERIVED_TABLES}
    for table, columns in DERIVED_COLUMNS.items():
        for row in records[table].values():
            for column in columns:
                del row[column]
    return records


@pytest.fixture(scope="module", params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def records(release, tmp_path_factory):
    return released_records(release, tmp_path_factory.mktemp("as-released"))


@pytest.fixture(scope="module", params=WAYS)
def opened(request, release, records, tmp_path_factory):
    upgraded = request.param.startswith("upgraded")
    with ExitStack() as stack:
        url = ""
        if request.param.endswith("postgresql"):
            url = stack.enter_context(postgresql(ASCII_ONLY if upgraded else UNICODE))
        lab = OpenedLab(tmp_path_factory.mktemp(request.param), release, url)
        if upgraded:
            lab.upgrade()
        else:
            lab.command("restore", str(release.backup))
        with connect(lab) as database:  # Before the workers and the visitors change anything.
            lab.rows = {table: rows_of(database, table) for table in records}
        yield stack.enter_context(lab)


def test_every_column_of_every_record_is_kept(opened, records):
    assert len(records["certificates_certificate"]) >= 5
    assert losses(records, opened.rows, "table") == []


def test_every_field_of_every_reply_is_kept(opened):
    admin = opened.client("admin")
    found = []
    for path, reply in opened.seen["replies"].items():
        kept = {name: value for name, value in reply.items() if name != "last_used_at"}
        found += losses(kept, admin.read(path), path)
    assert found == []


def test_every_stored_file_has_its_hash(opened, records):
    paths = [path for path in (opened.folder / "data" / "files").rglob("*") if path.is_file()]
    hashes = {hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}
    assert hashes >= {row["sha256"] for row in records["core_storedfile"].values()}


def test_every_download_has_its_hash(opened):
    admin = opened.client("admin")
    hashes = {path: hashlib.sha256(admin.get(path).content).hexdigest() for path in opened.seen["downloads"]}
    assert hashes == opened.seen["downloads"]


@pytest.mark.parametrize("name", ["admin", "customer"])
def test_every_page_opens(opened, name):
    browser = opened.browser(name)
    assert [path for path in opened.seen["pages"][name] if browser.get(path).status_code != 200] == []
    assert browser.is_logged_in()


@pytest.mark.parametrize("name", ["admin", "customer"])
def test_every_list_keeps_its_filters_sort_keys_and_exports(opened, name):
    browser = opened.browser(name)
    lost = []
    for path, offers in opened.release.json("lists.json")[name].items():
        parameters = {each.partition("=")[0] for each in offers} - {"sort", "format"}
        today = browser.list_offers(path, parameters)
        lost += [f"{path}?{each}" for each in offers if each not in today]
    assert lost == []


def certificates_said_to_differ(lab):
    browser = lab.browser("signatory")
    paths = [path for path in lab.seen["replies"] if path.startswith("certificates/")]
    return [path for path in paths if "now differ" in browser.page(f"/{path}").text_content()]


def test_no_certificate_is_said_to_differ(opened):
    assert certificates_said_to_differ(opened) == []


def test_customers_whose_names_differ_only_in_case_keep_their_own_records(opened):
    for name, routes in opened.seen["owned"].items():
        for route, ids in routes.items():
            assert sorted(each["id"] for each in opened.client(name).read_all(route)) == ids


def test_old_tokens_work(opened):
    for name in opened.keys["tokens"]:
        assert opened.client(name).get("anemometers/").status_code == 200, name


def test_a_revoked_token_stays_revoked(opened):
    assert Client(opened, opened.keys["revoked_token"]).get("anemometers/").status_code == 401


@pytest.mark.parametrize("kind", ["app", "recovery"])
def test_the_second_factor_is_still_asked_for_and_works(opened, kind):
    browser = opened.browser("guarded")
    assert not browser.is_logged_in()
    code = code_for(opened.keys["second_factor_key"]) if kind == "app" else opened.keys["recovery_code"]
    browser.submit("/login/code/", code=code)
    assert browser.is_logged_in()


def test_an_open_password_link_still_opens(opened):
    reply = Browser(opened).get(opened.keys["password_link"])
    assert reply.status_code == 200
    assert urlsplit(reply.url).path.startswith("/password/")
    assert 'type="password"' in reply.text


# The tests from here on change the lab.


def test_a_waiting_run_is_fitted_and_certified_under_the_next_number(opened, records):
    token = opened.keys["tokens"]["signatory"]
    run = opened.poll(f"runs/{opened.keys['waiting_run']}/", token, "fitted")
    note = {"deviation_note": "Simulated."}
    certificate = opened.api(f"calibrations/{run['calibration']}/approve/", token, note)
    opened.poll(f"certificates/{certificate['id']}/", token, "issued")
    last = max(row["sequence"] for row in records["certificates_certificate"].values())
    assert certificate["number"] == f"CAL-{last + 1:06}"


def test_a_real_change_is_still_said_to_differ(opened):
    admin = opened.client("admin")
    calibration = admin.read(f"calibrations/{admin.read('certificates/1/')['calibration']}/")
    admin.patch(f"runs/{calibration['run']}/", order_reference="PO-OTHER", reason="It was mistyped.")
    assert certificates_said_to_differ(opened) == ["certificates/1/"]


def test_verify_finds_the_record_whole_and_the_old_head_in_it(opened):
    assert opened.command("verify", "--expect", opened.keys["head"]).startswith("Whole")


def test_the_comparison_notices_a_changed_or_lost_value():
    then = {1: {"slope": 0.046, "points": [1, 2]}, 2: {}}
    now = {1: {"slope": 0.047, "points": [1], "new": True}}
    assert losses(then, now, "row") == [
        "row 1 slope was 0.046 and is 0.047",
        "row 1 points was [1, 2] and is [1]",
        "row 2 is gone",
    ]
