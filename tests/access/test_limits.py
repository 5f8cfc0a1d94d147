"""How much, and how often, a client may send."""

import io
import json
import time
import tracemalloc
from collections import OrderedDict
from unittest import mock

import pytest
from django.core import signals
from django.db import close_old_connections, connection
from django.test import Client, RequestFactory
from django.test.utils import CaptureQueriesContext

from apps.accounts.services import tokens
from apps.web.api import rate_limit
from apps.web.middleware.body_limit import SMALL_BYTES
from calibration_lab.wsgi import application
from tests.lab import Person

MB = 1 << 20
FORM = "multipart/form-data; boundary=x"


class Sent(io.RawIOBase):
    """A body of spaces after its `start`, which notes how much of it was taken."""

    def __init__(self, size, start=b""):
        self.size = size
        self.start = start
        self.taken = 0

    def readinto(self, buffer):
        count = min(len(buffer), self.size - self.taken)
        buffer[:count] = self.start[self.taken : self.taken + count].ljust(count)
        self.taken += count
        return count


@pytest.fixture
def send(db):
    """Through the WSGI application itself, as a web server would."""

    def post(path, body, chunked=False, kind="application/json", session="", token=""):
        environ = RequestFactory().post(path, b"", kind).environ | {"wsgi.input": body, "CONTENT_TYPE": kind}
        environ |= {
            "CONTENT_LENGTH": "" if chunked else str(body.size),
            "HTTP_TRANSFER_ENCODING": "chunked" if chunked else "",
        }
        environ |= {
            "HTTP_COOKIE": f"csrftoken={'a' * 32}; lab_login={session}",
            "HTTP_AUTHORIZATION": token and f"Bearer {token}",
        }
        return application(environ, lambda *_: None)

    signals.request_started.disconnect(close_old_connections)  # It would end the test's transaction.
    yield post
    signals.request_started.connect(close_old_connections)


@pytest.fixture
def token(db):
    return tokens.create(None, Person("admin", "admin").user, "Tests")[1]


@pytest.mark.parametrize("chunked", [False, True])
def test_a_stranger_cannot_make_the_server_read_a_large_body(send, chunked):
    for path, token, status in (
        ("/login/", "", 413),
        ("/nowhere/", "", 413),
        ("/runs/1/signals/", "", 401),
        ("/api/v1/schema/", "", 401),
        ("/api/v1/runs/1/signals/", "", 401),
        ("/api/v1/runs/", "cal_unknown", 401),
    ):
        body = Sent(15 * MB)
        assert send(path, body, chunked, FORM, "no-session", token).status_code == status, path
        assert body.taken == (SMALL_BYTES + 1 if chunked else 0)


@pytest.mark.parametrize("size", [20, SMALL_BYTES, SMALL_BYTES + 1, 3 * MB])
def test_a_body_in_chunks_arrives_whole(send, token, size):
    body = Sent(size, b'{"name":"Chunked"'.ljust(size - 1) + b"}")
    assert send("/api/v1/customers/", body, True, token=token).status_code == 201


def test_a_body_that_breaks_off_is_refused(send, token):
    body = Sent(MB)
    body.readinto = mock.Mock(side_effect=ConnectionResetError)
    assert send("/api/v1/customers/", body, True, token=token).status_code == 400


def test_the_room_for_signals_is_only_for_those_who_may_send_them(lab, send):
    session = lab.customer.browser.session.session_key
    assert send("/runs/1/signals/", Sent(30 * MB), kind=FORM, session=session).status_code == 413


@pytest.mark.parametrize(
    ("size", "start", "chunked", "status"),
    [
        (10_000 * MB, lambda: b"", False, 413),
        (10_000 * MB, lambda: b"", True, 413),
        (19 * MB, lambda: b'{"name":[' + b"{}," * (6 * MB), False, 413),
        (19 * MB, lambda: b'{"name":[' + b"0.5," * (4 * MB), False, 413),
        (MB, lambda: b'{"name":[' + b"0," * 20_000 + b"0]}", False, 413),
        (19 * MB, lambda: b"[" * (19 * MB), False, 413),
        (MB, lambda: b'{"name":' * 100_000, False, 400),
        (MB, lambda: b'{"name":' + b"9" * 900_000 + b"}", False, 400),
    ],
    ids=[
        "huge",
        "endless",
        "many objects",
        "many numbers",
        "long list",
        "deep list",
        "deep object",
        "long number",
    ],
)
def test_a_monstrous_body_is_refused_quickly_in_little_memory(send, token, size, start, chunked, status):
    body = Sent(size, start())
    send("/api/v1/customers/", Sent(2, b"{}"), token=token)  # What is imported on first use does not count.
    tracemalloc.start()
    started = time.process_time()
    try:
        response = send("/api/v1/customers/", body, chunked, token=token)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert response.status_code == status
    assert list(json.loads(response.content)) == ["detail"]
    assert time.process_time() - started < 2
    assert peak < 64 * MB
    assert body.taken < 21 * MB


@pytest.fixture
def now(monkeypatch):
    """The limiter's clock, standing still, in a list."""
    moment = [1000.0]
    monkeypatch.setattr(rate_limit, "monotonic", lambda: moment[0])
    monkeypatch.setattr(rate_limit.allowances, "_whole_again_at", OrderedDict())
    return moment


def test_a_user_over_the_rate_is_told_how_long_to_wait_and_holds_up_nobody(lab, settings, now):
    settings.API_REQUESTS_PER_MINUTE = 3
    lab.machine.get("tunnels/")
    with CaptureQueriesContext(connection) as queries:
        replies = [lab.machine.api.get("/api/v1/tunnels/") for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert replies[-1]["Retry-After"] == "20"
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    another = {"Authorization": f"Bearer {tokens.create(None, lab.machine.user, 'Another')[1]}"}
    assert Client().get("/api/v1/tunnels/", headers=another).status_code == 429
    lab.technician.get("tunnels/")
    now[0] += 20
    lab.machine.get("tunnels/")
    lab.machine.get("tunnels/", 429)
    settings.API_REQUESTS_PER_MINUTE = 0
    lab.machine.get("tunnels/")


def test_routes_without_a_token_are_limited_by_address(db, client, now, monkeypatch):
    monkeypatch.setattr(rate_limit, "WITHOUT_TOKEN_PER_MINUTE", 2)
    addresses = ["192.0.2.1"] * 3 + ["192.0.2.2"]
    assert [client.get("/api/v1/docs/", REMOTE_ADDR=each).status_code for each in addresses] == [
        200,
        200,
        429,
        200,
    ]


@pytest.mark.parametrize(("per_second", "seconds"), [(250, 300), (1000, 20)])
def test_the_default_rate_is_far_above_a_busy_lab(settings, now, per_second, seconds):
    for _ in range(per_second * seconds):
        now[0] += 1 / per_second
        assert not rate_limit.allowances.spend("tunnel", settings.API_REQUESTS_PER_MINUTE)
