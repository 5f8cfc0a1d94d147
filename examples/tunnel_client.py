"""Sends a run point by point, and survives lost requests and lost replies. Needs only Python.

CALIBRATION_LAB_TOKEN=... python tunnel_client.py http://127.0.0.1:8000 SERIAL TUNNEL points.csv

The file's headings are the API's names, such as reference_speed_mps and frequency_hz.
simulated_points.csv, beside this file, is one to try on a sample lab.
"""

import csv
import http.client
import json
import os
import sys
import time
import uuid
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen


class Refused(Exception):
    """The lab understood the request and will not take it, so sending it again cannot help."""


class Lab:
    def __init__(self, address: str, token: str, attempts: int = 12, first_pause_s: float = 0.5) -> None:
        self.base = f"{address.rstrip('/')}/api/v1/"
        self.token = token
        self.attempts = attempts
        self.first_pause_s = first_pause_s

    def call(self, path: str, body: dict[str, Any] | None = None) -> Any:
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": "application/json",
            # One key for all attempts: if a reply was lost, the lab repeats it and stores nothing.
            "Idempotency-Key": str(uuid.uuid4()),
        }
        request = Request(self.base + path, None if body is None else json.dumps(body).encode(), headers)
        for attempt in range(self.attempts):
            try:
                with urlopen(request, timeout=30) as reply:
                    return json.load(reply)
            except HTTPError as error:
                if error.code < 500 and error.code != 429:
                    raise Refused(f"{error.code} for {path}: {error.read().decode()}") from None
            except (OSError, http.client.HTTPException):
                pass
            time.sleep(min(self.first_pause_s * 2**attempt, 30))
        raise ConnectionError(f"No answer for {path} after {self.attempts} attempts.")

    def id_of(self, route: str, **filters: str) -> int:
        found = self.call(f"{route}/?{urlencode(filters)}")["results"]
        if not found:
            raise Refused(f"0 {route} match {filters}. Check the spelling, or ask a technician to add it.")
        if len(found) > 1:
            raise Refused(f"{len(found)} {route} match {filters}.")
        return int(found[0]["id"])

    def calibrate(self, serial_number: str, tunnel: str, points: Iterable[dict[str, float]]) -> Any:
        """`points` may be a generator that measures each one as it is asked for."""
        head = {
            "anemometer": self.id_of("anemometers", serial_number=serial_number),
            "tunnel": self.id_of("tunnels", name=tunnel),
            "performed_at": datetime.now(UTC).isoformat(),
            "complete": False,
        }
        path = f"runs/{self.call('runs/', head)['id']}/"
        for position, point in enumerate(points, 1):
            self.call(f"{path}points/", {"position": position, **point})
        run = self.call(f"{path}complete/", {})
        deadline = time.monotonic() + 300
        while run["status"] == "queued":
            if time.monotonic() > deadline:
                raise TimeoutError(f"Run {run['id']} is stored, but no worker has fitted it yet.")
            time.sleep(self.first_pause_s)
            run = self.call(path)
        if run["status"] == "failed":
            raise Refused(run["error"])
        return self.call(f"calibrations/{run['calibration']}/")


def main(address: str, serial_number: str, tunnel: str, file_name: str) -> None:
    with open(file_name, newline="", encoding="utf-8-sig") as file:
        points = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]
    result = Lab(address, os.environ["CALIBRATION_LAB_TOKEN"]).calibrate(serial_number, tunnel, points)
    print(f"A = {result['slope']:.8f} {result['slope_unit']}, B = {result['offset']:.5f} m/s")
    for check in result["checks"]:
        if check["passed"] is False:
            print(check["message"])


if __name__ == "__main__":
    if len(sys.argv) != 5 or "CALIBRATION_LAB_TOKEN" not in os.environ:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except (Refused, OSError, ValueError) as error:
        sys.exit(str(error))
