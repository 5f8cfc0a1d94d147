"""A released lab gets every verdict anew, once, and its signatories are told what changed."""

import sqlite3
import time
from contextlib import ExitStack, closing

import pytest

from tests.released.databases import UNICODE, connect, postgresql, rows_of
from tests.released.releases import RELEASES
from tests.released.test_labs import OpenedLab

PATIENCE_S = 120


def stored(lab, table):
    with connect(lab) as database:
        return list(rows_of(database, table).values())


def wait_until_rejudged(lab):
    deadline = time.monotonic() + PATIENCE_S
    while not all(row["ended_at"] for row in stored(lab, "trends_rejudging")):
        assert time.monotonic() < deadline, stored(lab, "core_job")
        time.sleep(0.3)


@pytest.fixture(scope="module")
def release():
    return RELEASES[0]


def upgrade_with_a_false_all_clear(lab):
    """Today's rules agree with every verdict in the released lab, so one is made wrong first."""
    lab.release.unpack(lab.folder / "data")
    with closing(sqlite3.connect(lab.folder / "data" / "lab.sqlite3")) as database, database:
        (misjudged,) = database.execute(
            "SELECT min(anemometer_id) FROM trends_trend WHERE status != 'stable'"
        ).fetchone()
        database.execute("UPDATE trends_trend SET status = 'stable' WHERE anemometer_id = ?", [misjudged])
    lab.command("prepare")
    return [f"/anemometers/{misjudged}/"]


@pytest.fixture(scope="module", params=["upgraded-sqlite", "restored-postgresql"])
def opened(request, release, tmp_path_factory):
    with ExitStack() as stack:
        restored = request.param.startswith("restored")
        url = stack.enter_context(postgresql(UNICODE)) if restored else ""
        lab = OpenedLab(tmp_path_factory.mktemp(request.param), release, url)
        if restored:
            lab.command("restore", str(release.backup))
            lab.misjudged = []
        else:
            lab.misjudged = upgrade_with_a_false_all_clear(lab)
        lab.certificates_before = stored(lab, "certificates_certificate")
        stack.enter_context(lab)
        wait_until_rejudged(lab)
        yield lab


def test_it_happens_once_although_the_lab_was_prepared_and_then_served(opened):
    assert len(stored(opened, "trends_rejudging")) == 1


def test_every_trend_has_been_judged_by_todays_rules(opened):
    fleet = opened.client("admin").read_all("fleet/")
    assert fleet
    assert [each for each in fleet if each["conclusive"] is None] == []


def test_the_verdicts_that_changed_are_listed_and_no_others(opened):
    assert [row["path"] for row in stored(opened, "trends_verdictchange")] == opened.misjudged


def test_each_signatory_is_told_once_if_anything_changed(opened):
    users = stored(opened, "accounts_user")
    signatories = [
        each["id"] for each in users if each["role"] in ("admin", "signatory") and each["is_active"]
    ]
    messages = stored(opened, "accounts_message")
    told = [each["recipient_id"] for each in messages if each["path"] == "/fleet/changed-verdicts/"]
    assert sorted(told) == (sorted(signatories) if opened.misjudged else [])


def test_no_issued_certificate_has_changed(opened):
    issued = [each for each in opened.certificates_before if each["status"] == "issued"]
    now = stored(opened, "certificates_certificate")
    assert issued
    assert [each for each in issued if each not in now] == []
