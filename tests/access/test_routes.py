"""Walks every route as every role, as another customer and as nobody."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from tests.access.rules import ALL, PUBLIC, RULES
from tests.lab import body

OWNERS_DATA = ("North Wind", "AN-1", "CAL-000001", "ROTOR-1", "0.0458", "north")


def routes(patterns):
    for pattern in patterns:
        yield from routes(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern]


ROUTES = {route.name: route for route in routes(get_resolver().url_patterns)}


def methods_of(route):
    view = route.callback
    known = getattr(view, "cls", None) or view.view_class
    offered = getattr(view, "actions", None) or dir(view.view_class)
    return [
        method
        for method in ("get", "post", "patch", "delete")
        if method in offered and method in known.http_method_names
    ]


def address_of(name, ids):
    values, stem = {"position": 1, "key": "pdf"}, name.removeprefix("api-").replace("_", "")
    values["pk"] = next((pk for kind, pk in ids.items() if re.match(kind, stem)), None)
    return reverse(name, kwargs={key: values[key] for key in ROUTES[name].pattern.regex.groupindex})


def attempt(client, method, address):
    with transaction.atomic():
        response = getattr(client, method)(address)
        content = body(response).decode(errors="replace")
        transaction.set_rollback(True)
    return response, content


def test_every_route_has_a_rule():
    assert set(ROUTES) == {*RULES, *PUBLIC}


@pytest.mark.parametrize("kind", ["browser", "api"])
def test_only_the_right_roles_and_the_right_customer_get_in(lab, ids, kind):
    clients = {who: getattr(getattr(lab, who), kind) for who in (*ALL, "stranger")}
    wrong = []
    for name, (readers, writers) in RULES.items():
        if name.startswith("api-") != (kind == "api"):
            continue
        address = address_of(name, ids)
        for method in methods_of(ROUTES[name]):
            allowed = readers if method == "get" else writers
            for who in ALL:
                status = attempt(clients[who], method, address)[0].status_code
                if status >= 500 or (status in (401, 403, 404)) == (who in allowed):
                    wrong.append((who, method, address, status))
            response, content = attempt(clients["stranger"], method, address)
            of_one_record = "pk" in ROUTES[name].pattern.regex.groupindex
            if (of_one_record or "customer" not in allowed) and response.status_code not in (403, 404):
                wrong.append(("stranger", method, address, response.status_code))
            if method == "get" and kind == "browser":
                content += "".join(
                    attempt(clients["stranger"], method, f"{address}?{query}")[1]
                    for query in ("format=csv", "format=zip", "q=1")
                )
            wrong += [("stranger saw", address, text) for text in OWNERS_DATA if text in content]
            response = attempt(Client(), method, address)[0]
            if response.status_code != 401 and not response.get("Location", "").startswith("/login/"):
                wrong.append(("nobody", method, address, response.status_code))
    assert wrong == []


def test_a_customer_sees_nothing_before_release_and_a_tunnel_only_its_own(lab):
    result = lab.calibrate()
    for person in (lab.customer, lab.machine):
        assert person.get("runs/")["count"] == person.get("calibrations/")["count"] == 0
        person.get(f"calibrations/{result['id']}/", 404)
        person.page(f"/runs/{result['run']}/", 404)
        assert "0.0458" not in person.page(f"/anemometers/{lab.anemometer}/")
    lab.machine.post(f"runs/{result['run']}/abandon/", {"reason": "x"}, 404)
    lab.approve(result)
    assert lab.customer.get("runs/")["count"] == lab.customer.get("calibrations/")["count"] == 1


def test_a_form_from_another_site_is_refused(lab):
    client = Client(enforce_csrf_checks=True)
    client.force_login(lab.admin.user)
    assert client.post("/customers/add/", {"name": "Forged"}).status_code == 403
    assert client.get("/api/v1/customers/").status_code == 401
