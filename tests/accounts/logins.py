"""What a person does to log in, with a phone that is written from RFC 6238."""

import base64
import hmac
import re
import time
from datetime import UTC, datetime, timedelta

from django.test import Client
from django.utils import timezone

PASSWORD = "three cups turning"
NEW_PASSWORD = {"password": "four cups turning", "again": "four cups turning"}


class Clock:
    def __init__(self, monkeypatch):
        self.now = time.time()
        monkeypatch.setattr(time, "time", lambda: self.now)
        monkeypatch.setattr(timezone, "now", lambda: datetime.fromtimestamp(self.now, UTC))

    def wait(self, **duration):
        self.now += timedelta(**duration).total_seconds()


def log_in(client=None, password=PASSWORD, name="technician", address="192.0.2.1", **form):
    return (client or Client()).post(
        "/login/", {"username": name, "password": password, **form}, REMOTE_ADDR=address
    )


def is_in(client):
    return client.get("/account/").status_code == 200


def give(client, code):
    return client.post("/login/code/", {"code": code})


def recovery_codes(page):
    return re.findall(r"<li><code>([\w-]+)</code>", page)


class Phone:
    def __init__(self, page):
        self.key = base64.b32decode(re.search(r'id="key">([\w ]+)<', page)[1].replace(" ", ""))

    def code(self, off_by_s=0):
        digest = hmac.digest(self.key, (int(time.time() + off_by_s) // 30).to_bytes(8), "sha1")
        return f"{(int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def enrol(person):
    phone = Phone(person.page("/account/second-factor/"))
    page = person.submit("/account/second-factor/", {"code": phone.code(), "old": PASSWORD})
    phone.recovery = recovery_codes(page)
    person.user.refresh_from_db()
    return phone


def link_works(link):
    status = Client().get(link).status_code
    assert status in (200, 404)
    return status == 200
