from unittest import mock

import pytest
from django.test import Client

from tests.lab import text_of


def test_every_error_has_the_products_own_page(lab):
    browser = lab.technician.browser
    forged = Client(enforce_csrf_checks=True)
    browser.raise_request_exception = False
    with mock.patch("apps.dashboard.views.home.HomeView.get", side_effect=ZeroDivisionError("inner")):
        broken = browser.get("/")
    replies = [
        (400, browser.get("/", HTTP_HOST="other.example")),
        (403, browser.get("/users/")),
        (403, forged.post("/login/")),
        (404, browser.get("/nowhere/")),
        (404, Client().get("/verify/x/")),
        (405, browser.get("/logout/")),
        (405, browser.post("/runs/")),
        (500, broken),
    ]
    for status, reply in replies:
        text = text_of(reply)
        assert reply.status_code == status
        assert "css/lab.css" in text
        assert "inner" not in text
    assert "POST" in browser.get("/logout/")["Allow"]


@pytest.mark.parametrize("used", [False, True])
def test_the_delete_page_says_at_once_what_stands_in_the_way(lab, used):
    if used:
        lab.technician.post("runs/", lab.run_body())
    page = lab.admin.page(f"/anemometers/{lab.anemometer}/delete/")
    assert ("AN-1 cannot be deleted: runs rely on it." in page) == used
    assert (" disabled>" in page) == used
