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


@pytest.fixture(scope="module")
def old_statuses(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("as-released")
    release.unpack(folder)
    with closing(sqlite3.connect(folder / "lab.sqlite3")) as database:
        return dict(database.execute("SELECT anemometer_id, status FROM trends_trend"))


@pytest.fixture(scope="module", params=["upgraded-sqlite", "restored-postgresql"])
def opened(request, release, tmp_path_factory):
    with ExitStack() as stack:
        restored = request.param.startswith("restored")
        url = stack.enter_context(postgresql(UNICODE)) if restored else ""
        lab = OpenedLab(tmp_path_factory.mktemp(request.param), release, url)
        if restored:
            lab.command("restore", str(release.backup))
        else:
            lab.upgrade()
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


def test_every_changed_trend_is_listed(opened, old_statuses):
    changed = {
        f"/anemometers/{each['anemometer']}/"
        for each in opened.client("admin").read_all("fleet/")
        if each["status"] != old_statuses.get(each["anemometer"], each["status"])
    }
    assert changed <= {row["path"] for row in stored(opened, "trends_verdictchange")}


def test_each_signatory_is_told_once_if_anything_changed(opened):
    users = stored(opened, "accounts_user")
    signatories = [
        each["id"] for each in users if each["role"] in ("admin", "signatory") and each["is_active"]
    ]
    messages = stored(opened, "accounts_message")
    told = [each["recipient_id"] for each in messages if each["path"] == "/fleet/changed-verdicts/"]
    print(stored(opened, "trends_verdictchange"))
    assert sorted(told) == (sorted(signatories) if stored(opened, "trends_verdictchange") else [])


def test_no_issued_certificate_has_changed(opened):
    issued = [each for each in opened.certificates_before if each["status"] == "issued"]
    now = stored(opened, "certificates_certificate")
    assert issued
    assert [each for each in issued if each not in now] == []
