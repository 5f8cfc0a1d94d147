"""The lab's main job over REST, against running processes."""

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests import published
from tests.diagnostics.recordings import as_text, edges
from tests.lab import pdf_text, upload
from tests.server import wait_for


def walk(lab):
    def token_for(role, **values):
        user = lab.api("users/", lab.admin, {"username": f"walking-{role}", "role": role, **values})
        return lab.api("tokens/", lab.admin, {"name": "Walk", "user": user["id"]})["token"]

    owner = lab.api(f"anemometers/{lab.head['anemometer']}/", lab.admin)["customer"]
    machine = token_for("tunnel")
    signatory = token_for("signatory")
    customer = token_for("customer", customer=owner)
    run = lab.api("runs/", machine, lab.head | {"points": published.points()})["id"]
    recording = encode_multipart(
        BOUNDARY, {"file": upload(as_text(edges())), "kind": "edges", "wind_speed_mps": 10}
    )
    assert (
        lab.fetch(
            f"/api/v1/runs/{run}/signals/", machine, recording, headers={"Content-Type": MULTIPART_CONTENT}
        )[0]
        == 201
    )
    calibration = lab.poll(f"runs/{run}/", machine, "fitted")["calibration"]
    assert lab.api(f"calibrations/{calibration}/", machine)["slope"] == pytest.approx(0.04587455)
    health = wait_for(
        lambda: (found := lab.api(f"runs/{run}/rotor-health/", machine))["up_to_date"] and found
    )
    assert health["verdict"] == "healthy"
    assert lab.fetch(f"/api/v1/calibrations/{calibration}/", customer)[0] == 404
    certificate = lab.api(f"calibrations/{calibration}/approve/", signatory, b"", "POST")
    lab.poll(f"certificates/{certificate['id']}/", customer, "issued")
    text = pdf_text(lab.fetch(f"/api/v1/certificates/{certificate['id']}/pdf/", customer)[1])
    assert all(stated in text for stated in (certificate["number"], "0.04587455", "0.24428"))
    ageing = f"anemometers/{lab.head['anemometer']}/degradation/"
    report = wait_for(lambda: (found := lab.api(ageing, customer))["up_to_date"] and found)
    assert calibration in [each["calibration"] for each in report["history"]]
