"""A model's list takes the same filters as a page and over REST."""

import re

import pytest
from django.urls import reverse

from apps.web.views.list import RecordListView
from tests.access.walking import ROUTES, view_of


def test_each_list_page_shares_its_filter_set_with_its_route():
    of_routes = {
        getattr(view_of(name), "filterset_class", None) for name in ROUTES if name.startswith("api-")
    }
    pages = [name for name, route in ROUTES.items() if hasattr(route.callback, "view_class")]
    lists = [name for name in pages if issubclass(view_of(name), RecordListView)]

    alone = [name for name in lists if view_of(name).filterset_class not in of_routes]

    # These lists have no route of their own.
    assert sorted(alone) == ["message-list", "review", "rotorhealth-list", "verdictchange-list"]


@pytest.mark.parametrize("route", ["runs", "calibrations", "certificates"])
def test_an_order_reference_finds_the_same_on_the_page_and_over_rest(lab, route):
    lab.certify(lab.calibrate(order_reference="PO-118"))
    lab.certify(lab.calibrate(order_reference="PO-200", performed_at="2024-06-06T10:00Z"))

    assert lab.technician.get(f"{route}/?search=po-118")["count"] == 1
    assert re.search(r"1–1 of 1\b", lab.technician.page(f"/{route}/?q=po-118"))


@pytest.mark.parametrize(
    "query", ["conforms=1", "conforms=true", "from=2024-05-06", "performed_to=2024-05-06"]
)
def test_a_page_takes_a_filter_in_both_spellings(lab, query):
    lab.calibrate()
    lab.calibrate(
        lab.run_body()["points"][:9],
        performed_at="2024-05-05T10:00Z" if "from" in query else "2024-05-07T10:00Z",
    )

    assert re.search(r"1–1 of 1\b", lab.technician.page(f"{reverse('calibration-list')}?{query}"))


def test_a_route_ignores_an_unknown_parameter_and_names_it(lab):
    reply = lab.technician.get("anemometers/?serial=X&page_size=5")

    assert reply["count"] == 1
    assert reply["ignored_parameters"] == ["serial"]


def test_a_reply_names_nothing_when_every_parameter_is_known(lab):
    assert "ignored_parameters" not in lab.technician.get("anemometers/?search=AN&ordering=id&page=1")


def test_an_archive_names_an_unknown_parameter_in_a_header(lab):
    lab.certify()

    assert lab.customer.api.get("/api/v1/certificates/zip/?år%0A=1")["Ignored-Parameters"] == "%C3%A5r%0A"


def test_a_page_ignores_an_unknown_parameter_and_names_it(lab):
    page = lab.technician.page("/anemometers/?<b>=X")

    assert "AN-1" in page
    assert "no filter named &lt;b&gt;" in page
