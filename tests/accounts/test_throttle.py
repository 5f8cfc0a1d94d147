import re

import pytest
from django.test import Client, RequestFactory

from apps.accounts.models import Attempt
from apps.accounts.services import throttle
from apps.web.clients import address_of
from tests.accounts.logins import NEW_PASSWORD, PASSWORD, is_in, log_in


def miss(name, address):
    """A wrong guess, without the cost of its page."""
    throttle.count(throttle.on_login(RequestFactory().get("/", REMOTE_ADDR=address), name))


def besiege():
    """Uses up every guess that strangers have at the technician's password."""
    for number in range(30):
        miss("technician", f"198.51.100.{number}")


@pytest.mark.parametrize("name", ["technician", "nobody"])
def test_five_wrong_passwords_stop_an_address_for_a_while_whoever_is_named(person, clock, name):
    assert [log_in(None, "guess", name).status_code for _ in range(5)] == [200] * 5
    clock.wait(minutes=5)
    refused = log_in(name=name)
    assert refused.status_code == 429
    assert refused["Retry-After"] == "600"
    assert "Try again in 10 minutes" in refused.text
    assert log_in(address="192.0.2.2").status_code == 302
    assert name not in repr(list(Attempt.objects.values()))
    clock.wait(minutes=10)  # Knocking in between has not made it longer.
    assert log_in(name=name).status_code == (302 if name == "technician" else 200)
    assert Attempt.objects.count() <= 3


def test_a_right_password_wipes_the_typing_errors(person):
    for _ in range(2):
        assert [log_in(None, text).status_code for text in ("a", "b", "c", "d", PASSWORD)] == [200] * 4 + [
            302
        ]


def test_one_address_cannot_try_a_password_on_every_name(person):
    for number in range(49):
        miss(f"name{number}", "192.0.2.1")
    assert [log_in(None, "guess", name).status_code for name in ("one", "more")] == [200, 429]


def test_many_addresses_share_a_limit_that_leaves_the_users_own_browser_alone(person, client):
    log_in(client)
    client.post("/logout/")
    besiege()
    assert log_in().status_code == 429
    assert log_in(client).status_code == 302
    client.post("/logout/")
    assert [log_in(client, "guess").status_code for _ in range(6)] == [200] * 5 + [429]


def test_a_browser_is_known_for_its_own_user_alone(people, person, client):
    log_in(client)
    client.post("/logout/")
    client.cookies[f"lab_login_known_{people.admin.user.pk}"] = client.cookies[
        f"lab_login_known_{person.user.pk}"
    ].value
    assert [log_in(None, "guess", "admin").status_code for _ in range(5)] == [200] * 5
    assert log_in(client, "guess", "admin").status_code == 429


def test_a_besieged_user_gets_in_on_a_new_browser_by_a_password_link(people, person, client):
    besiege()
    client.post("/password/", {"name": "technician"})
    client.post(re.search(r'value="(http[^"]+)"', people.admin.page("/messages/"))[1], NEW_PASSWORD)
    assert is_in(client)
    client.post("/logout/")
    assert log_in(client, NEW_PASSWORD["password"]).status_code == 302


def test_guesses_that_are_still_being_checked_count(db, rf):
    request = rf.get("/")
    checked = []

    def check_while_another_arrives():
        checked.append(True)
        return throttle.guess(request, throttle.on_login(request, "name"), check_while_another_arrives)

    with pytest.raises(throttle.TooManyAttempts):
        throttle.guess(request, throttle.on_login(request, "name"), check_while_another_arrives)
    assert len(checked) == 5


def test_an_open_browser_does_not_let_one_guess_the_password(person, clock):
    pages = ["/account/password/", "/account/second-factor/", "/account/recovery-codes/"]
    for page in [*pages, "/account/second-factor/off/", pages[0]]:
        assert "not your current" in person.submit(page, NEW_PASSWORD | {"old": "guess"}, 400)
    refused = person.browser.post(pages[0], NEW_PASSWORD | {"old": PASSWORD})
    assert refused.status_code == 429
    assert refused["Retry-After"] == "900"
    assert log_in().status_code == 302


def test_requests_for_a_reset_are_limited_by_address(people, client):
    assert [client.post("/password/", {"name": n}).status_code for n in range(11)] == [302] * 10 + [429]
    assert Client().post("/password/", {"name": "north"}, REMOTE_ADDR="192.0.2.2").status_code == 302


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1:4711,192.0.2.2", "192.0.2.1"),
        (3, "192.0.2.9", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "unknown", "127.0.0.1"),
        (1, "[2001:db8::1:2]:443", "2001:db8::/64"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
    ],
)
def test_only_what_the_proxies_wrote_is_believed(settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    assert address_of(RequestFactory().get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address
