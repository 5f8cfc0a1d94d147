"""Runs from 8 retrying clients, while the workers, the web server and the broker fail."""

import json
import os
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException

from tests import published
from tests.server import wait_for

RUNS = int(os.environ.get("CALIBRATION_LAB_FAULT_RUNS", "500"))
CLIENTS = 8
INSTRUMENTS = RUNS // 10
CERTIFIED = 4
RECOVERY_S = 60


def insist(lab, path, token, data):
    key = {"Idempotency-Key": secrets.token_hex(8)}

    def attempt():
        try:
            status, content = lab.fetch(f"/api/v1/{path}", token, data, headers=key)
        except (OSError, HTTPException):
            return None
        assert status in (201, 503), content
        return json.loads(content) if status == 201 else None

    return wait_for(attempt)


def everything(lab, route, token):
    pages = [lab.api(f"{route}/", token)]
    while pages[-1]["next"]:
        pages.append(lab.api(f"{route}/?page={len(pages) + 1}", token))
    return [each for page in pages for each in page["results"]]


def survive(lab, admin, head, meanwhile=lambda: None):
    """`meanwhile` is called under load. Returns the certificates."""
    item = lab.api(f"anemometers/{head['anemometer']}/", admin)
    fleet = [
        lab.api(
            "anemometers/",
            admin,
            {"model": item["model"], "customer": item["customer"], "serial_number": f"F-{number}"},
        )["id"]
        for number in range(INSTRUMENTS)
    ]
    machine = lab.api("tokens/", admin, {"name": "Tunnel", "user": _tunnel_user(lab, admin)})["token"]
    acknowledged = []

    def send(number):
        body = head | {
            "anemometer": fleet[number % INSTRUMENTS],
            "order_reference": str(number),
            "points": published.points(),
        }
        acknowledged.append(insist(lab, "runs/", machine, body)["id"])

    def approve(calibration):
        return insist(lab, f"calibrations/{calibration}/approve/", admin, {})["id"]

    def after(share):
        wait_for(
            lambda: (
                len(acknowledged) >= share * RUNS or any(each.done() and each.exception() for each in sent)
            )
        )

    for number in range(CERTIFIED):
        send(number)
    ready = [lab.poll(f"runs/{run}/", admin, "fitted")["calibration"] for run in acknowledged]
    with ThreadPoolExecutor(CLIENTS) as clients, ThreadPoolExecutor(CERTIFIED + 1) as signatories:
        sent = [clients.submit(send, number) for number in range(CERTIFIED, RUNS)]
        background = signatories.submit(meanwhile)
        after(0.12)
        lab.kill("worker")
        after(0.24)
        approvals = signatories.map(approve, ready)
        after(0.25)
        lab.kill("web")
        after(0.40)
        with lab.broker_down():
            after(0.56)  # Runs are accepted without it.
            lab.kill("web")
            after(0.64)
        after(0.80)
        lab.kill("worker")
        for each in (*sent, background):
            each.result()
        certificates = list(approvals)

    deadline = time.monotonic() + RECOVERY_S
    while lab.api("runs/?status=fitted&page_size=1", admin)["count"] < RUNS:
        assert time.monotonic() < deadline, lab.log
        time.sleep(0.5)
    runs = everything(lab, "runs", admin)
    calibrations = everything(lab, "calibrations", admin)
    assert sorted(int(run["order_reference"]) for run in runs) == list(range(RUNS))
    assert {len(run["points"]) for run in runs} == {13}
    assert sorted(each["run"] for each in calibrations) == sorted(acknowledged)
    issued = [lab.poll(f"certificates/{each}/", admin, "issued") for each in certificates]
    numbers = sorted(each["number"] for each in everything(lab, "certificates", admin))
    assert numbers == [f"CAL-{number:06}" for number in range(1, CERTIFIED + 1)]
    return issued


def _tunnel_user(lab, admin):
    return lab.api("users/", admin, {"username": "machine", "role": "tunnel"})["id"]
