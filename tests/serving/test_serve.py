"""The installed product, as processes."""

import threading
from concurrent.futures import ThreadPoolExecutor
from http.client import RemoteDisconnected
from unittest import mock

import pytest

from examples import tunnel_client
from tests import published
from tests.server import Server
from tests.serving.walk import walk


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("lab")) as server:
        server.admin = server.token_for("admin")
        server.head = server.furnish(server.admin)
        server.machine = server.token_for("tunnel")
        yield server


def fitted(server):
    run = server.api("runs/", server.machine, server.head | {"points": published.points()})
    return server.poll(f"runs/{run['id']}/", server.machine, "fitted")["calibration"]


def test_from_a_run_to_the_customers_pdf_over_rest(running):
    assert running.fetch("/health/")[0] == 200
    walk(running)
    assert running.command("verify").startswith("Whole")


def test_approvals_at_once_give_whole_numbers(running):
    calibrations = [fitted(running) for _ in range(4)]
    start = threading.Barrier(8)

    def approve(calibration):
        start.wait()
        return running.fetch(f"/api/v1/calibrations/{calibration}/approve/", running.admin, {})[0]

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(approve, calibrations * 2)) == [201] * 4 + [409] * 4
    numbers = sorted(each["number"] for each in running.api("certificates/", running.admin)["results"])
    assert numbers == [f"CAL-{index:06}" for index in range(1, len(numbers) + 1)]


def test_one_key_sent_at_once_stores_one_run(running):
    body = running.head | {"points": published.points()}
    before = running.api("runs/", running.admin)["count"]

    def send(_):
        return running.fetch("/api/v1/runs/", running.machine, body, headers={"Idempotency-Key": "same"})

    with ThreadPoolExecutor(8) as pool:
        assert [status for status, _ in set(pool.map(send, range(8)))] == [201]
    assert running.api("runs/", running.admin)["count"] == before + 1


def test_the_example_client_survives_lost_requests_and_replies(running):
    calls = []
    before = running.api("runs/", running.admin)["count"]

    def unreliable(request, timeout, send=tunnel_client.urlopen):
        calls.append(request)
        if len(calls) % 3 == 1:
            raise ConnectionRefusedError
        reply = send(request, timeout=timeout)
        if len(calls) % 3 == 2:
            reply.close()
            raise RemoteDisconnected
        return reply

    lab = tunnel_client.Lab(running.url, running.machine, first_pause_s=0.01)
    with mock.patch.object(tunnel_client, "urlopen", unreliable):
        result = lab.calibrate("AN-1", "Tunnel 1", published.points())
    assert len(result["points"]) == 13
    assert result["slope"] == pytest.approx(0.04587455)
    assert running.api("runs/", running.admin)["count"] == before + 1
    with pytest.raises(tunnel_client.Refused, match="frequency_hz"):
        lab.calibrate("AN-1", "Tunnel 1", [{"reference_speed_mps": 4, "frequency_hz": -1}])


def test_a_chunked_body_is_read_and_a_huge_one_refused(running):
    assert running.fetch("/api/v1/customers/", running.admin, iter([b'{"name":', b'"Chunked"}']))[0] == 201
    assert running.fetch("/api/v1/customers/", running.admin, b" " * (30 << 20))[0] == 413
    assert b"CALIBRATION_LAB_HOSTS" in running.fetch("/login/", headers={"Host": "other.example"})[1]


def test_commands_say_plainly_what_is_wrong(running):
    taken = running.command("serve", "--port", str(running.port), status=1)
    assert "already in use" in taken
    assert "Traceback" not in taken
    assert "no user" in running.command("token", "nobody", status=1)
    assert "too short" in running.command("adduser", "x", "--role", "admin", text_in="brief\n", status=1)
    assert "Added" in running.command("adduser", "x", "--role", "admin", text_in="three cups turning\n")
