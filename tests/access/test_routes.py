"""Walks every route as every role, as another customer and as nobody."""

import re
from contextlib import nullcontext
from unittest import mock

import pytest
from django.test import Client

from tests.access.rules import EVERYONE, PUBLIC, RULES, STAFF
from tests.access.walking import (
    ALL_ROUTES,
    ROUTES,
    address_of,
    attempt,
    client_of,
    is_of_one_record,
    methods_of,
)
from tests.access.world import full_lab
from tests.lab import Person, upload

OWNERS_DATA = re.compile(rb"(?i)north|AN-1|CAL-000001|0\.0458")
UNDRAWN = mock.patch("django.template.backends.django.Template.render", return_value="")


@pytest.fixture(scope="module")
def lab(shared_database):
    return full_lab()


def test_every_route_has_a_name_of_its_own_and_a_rule():
    assert sorted(route.name for route in ALL_ROUTES) == sorted([*RULES, *PUBLIC])


@pytest.mark.parametrize("is_api", [False, True], ids=["pages", "api"])
def test_only_the_right_roles_and_the_right_customer_get_in(lab, is_api):
    wrong = []
    nobody = Client()
    for name in (name for name in RULES if name.startswith("api-") == is_api):
        address = address_of(name, lab.ids)
        for method in methods_of(name):
            allowed = RULES[name].allowed(method)
            # Drawing a page costs most. Of the staff, it is drawn for the lowest role that gets in.
            drawn_for = allowed - STAFF | {
                next(who for who in ("technician", "signatory", "admin") if who in allowed)
            }
            for who in EVERYONE:
                with nullcontext() if who in drawn_for and (method == "get" or who not in STAFF) else UNDRAWN:
                    status = attempt(client_of(getattr(lab, who), name), method, address).status_code
                if status >= 500 or (status in (401, 403, 404)) == (who in allowed):
                    wrong.append((who, method, address, status))
            refused = is_of_one_record(name) or "customer" not in allowed
            with nullcontext() if "customer" in allowed else UNDRAWN:
                response = attempt(client_of(lab.stranger, name), method, address)
            if (response.status_code in (403, 404)) != refused or OWNERS_DATA.search(response.body):
                wrong.append(("stranger", method, address, response.status_code))
            response = attempt(nobody, method, address)
            if response.status_code != 401 and not response.get("Location", "").startswith("/login/"):
                wrong.append(("nobody", method, address, response.status_code))
    assert wrong == []


def test_public_routes_show_nothing_of_a_customer(lab):
    link = lab.admin.get(f"certificates/{lab.ids['certificate']}/")["verify_url"]
    wrong = {"code": "x", "token": "x", "user_code": "MQ"}
    addresses = [address_of(name, lab.ids, **wrong) for name in PUBLIC if name not in ("plotly", "schema")]
    for address in (link, *addresses):
        response = attempt(Client(), "get", address)
        assert response.status_code != 500
        assert set(OWNERS_DATA.findall(response.body)) == ({b"CAL-000001"} if address == link else set())


def test_only_who_has_a_certificates_link_may_send_a_file_to_check(lab):
    link = lab.admin.get(f"certificates/{lab.ids['certificate']}/")["verify_url"]
    replies = [
        Client().post(address, {"file": upload(b" " * size)}).status_code
        for address, size in (
            (link, 1 << 20),
            (link, 5 << 20),
            (address_of("verify", {}, token="x"), 1 << 20),
        )
    ]
    assert replies == [200, 413, 413]


def test_a_customer_sees_nothing_before_release_and_a_tunnel_only_its_own(lab):
    def counts(person):
        return [person.get(f"{route}/")["count"] for route in ("runs", "calibrations")]

    before = [counts(lab.customer), counts(lab.machine)]
    result = lab.calibrate()
    assert [counts(lab.customer), counts(lab.machine)] == before
    for person in (lab.customer, lab.machine):
        person.get(f"calibrations/{result['id']}/", 404)
        person.page(f"/runs/{result['run']}/", 404)
        assert f"/calibrations/{result['id']}/" not in person.page(f"/anemometers/{lab.anemometer}/")
    lab.machine.post(f"runs/{result['run']}/abandon/", {"reason": "x"}, 404)
    lab.approve(result)
    assert counts(lab.customer) == [count + 1 for count in before[0]]


def test_a_user_who_is_switched_off_loses_session_and_tokens(lab):
    person = Person("leaver", "technician")
    assert person.browser.get("/").status_code == 200
    assert person.get("customers/")["count"] == 2
    lab.admin.patch(f"users/{person.user.pk}/", {"is_active": False})
    assert person.browser.get("/").url.startswith("/login/")
    assert "switched off" in person.get("customers/", 401)["detail"]


def test_a_form_from_another_site_is_refused(lab):
    client = Client(enforce_csrf_checks=True)
    client.force_login(lab.admin.user)
    assert client.post("/customers/add/", {"name": "Forged"}).status_code == 403
    assert client.get("/api/v1/customers/").status_code == 401


def test_a_page_that_checks_the_token_itself_refuses_a_form_without_one(lab):
    """The login pages do, so that a second click can pass."""
    for name, route in ROUTES.items():
        if hasattr(route.callback, "csrf_exempt") and not name.startswith("api-") and name != "schema":
            address = address_of(name, lab.ids, code="x", token="x", user_code="MQ")
            assert Client(enforce_csrf_checks=True).post(address, {"name": "x"}).status_code == 403, name
