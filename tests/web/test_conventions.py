import io
import re

import pytest
from django.core.management import call_command

from tests.lab import PERFORMED_AT


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (b"{", 400),
        (b"[]", 400),
        (b"\xff", 400),
        (b'{"name":"a","name":"b"}', 400),
        (b'{"\\ud800":1}', 400),
        (b'{"name":"\\ud800"}', 400),
        (b"[" * 100_000, 400),
        (b'{"name":' + b"[" * 500 + b"]" * 500 + b"}", 400),
        (b" " * (21 << 20), 413),
    ],
    ids=range(9),
)
def test_a_body_that_cannot_be_used_is_refused(lab, content, status):
    assert lab.admin.post(
        "customers/", content, status, content_type="application/json", HTTP_IDEMPOTENCY_KEY="k"
    )


def test_lists_are_paged_and_filtered(lab):
    lab.add("anemometers", model=lab.model, serial_number="AN-10", customer=lab.other)
    first = lab.machine.get("anemometers/?page_size=1")
    assert first["count"] == 2
    assert first["previous"] is None
    assert len(first["results"]) == 1
    assert first["next"].endswith("page=2&page_size=1")
    assert [each["id"] for each in lab.machine.get("anemometers/?serial_number=AN-1")["results"]] == [
        lab.anemometer
    ]
    assert lab.customer.get(f"anemometers/?customer={lab.other}") == lab.customer.get(
        "anemometers/?customer=999"
    )
    for value in ("x", 10**30):
        assert list(lab.machine.get(f"anemometers/?model={value}", 400)) == ["model"]


def test_a_list_page_searches_filters_and_sorts(lab):
    lab.add("anemometers", model=lab.model, serial_number="ZZ-9", customer=lab.other)

    def serials(query):
        return re.findall(r">(AN-1|ZZ-9)<", lab.technician.page(f"/anemometers/?{query}"))

    assert serials("sort=-serial_number&page=99") == ["ZZ-9", "AN-1"]
    assert serials("q=zz") == serials(f"customer={lab.other}") == ["ZZ-9"]
    assert serials("sort=customer__users__password") == ["AN-1", "ZZ-9"]
    assert serials("model=x") == serials(f"model={10**30}") == []


def test_the_schema_is_valid_and_its_page_needs_no_other_host(lab, client):
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=io.StringIO())
    assert "/api/v1/runs/{id}/points/" in client.get("/api/v1/schema/?format=json").json()["paths"]
    assert "//" not in "".join(
        re.findall(r'(?:src|href)="([^"]*)"', client.get("/api/v1/docs/").content.decode())
    )


def test_users_text_stays_text_on_every_page(lab):
    text = "<img src=x onerror=alert(1)>\"'</script>"
    for route, values in (
        ("laboratory/", {"name": text}),
        (f"customers/{lab.owner}/", {"name": text, "address": text}),
        (f"anemometer-models/{lab.model}/", {"name": text}),
        (f"anemometers/{lab.anemometer}/", {"serial_number": text}),
        (f"tunnels/{lab.tunnel}/", {"name": text}),
    ):
        lab.admin.patch(route, values)
    lab.add("budget-lines", tunnel=lab.tunnel, source=text, quantity="speed", value=0.03)
    points = [{"reference_speed_mps": speed, "frequency_hz": 20 * speed} for speed in (4, 10, 16)]
    result = lab.calibrate(points, order_reference=text, performed_at=PERFORMED_AT)
    certificate = lab.certify(result, deviation_note=text)
    paths = [
        "/",
        "/audit/",
        "/messages/",
        "/runs/add/",
        "/search/?q=img",
        f"/tunnels/{lab.tunnel}/",
        certificate["verify_url"],
    ]
    paths += [
        f"/runs/{result['run']}/",
        f"/calibrations/{result['id']}/",
        f"/certificates/{certificate['id']}/",
    ]
    for page in [*map(lab.admin.page, paths), lab.customer.page("/")]:
        assert "&lt;img" in page
        assert "<img src=x" not in page
        assert r"\u003Cimg" not in page


def test_a_missing_slash_does_not_turn_a_post_into_a_get(lab):
    assert lab.machine.api.post("/api/v1/runs", lab.run_body()).status_code == 308
