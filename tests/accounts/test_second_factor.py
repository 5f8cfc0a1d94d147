import base64
import io
import re
from unittest import mock
from urllib.parse import parse_qs, unquote, urlsplit

import pytest
import segno
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.test import Client

from apps.accounts.models import User
from apps.accounts.services import second_factor
from apps.core.models import AuditEntry
from tests.accounts.logins import NEW_PASSWORD, PASSWORD, Phone, enrol, give, is_in, log_in, recovery_codes
from tests.lab import words_of


@pytest.fixture
def phone(person, clock):
    enrolled = enrol(person)
    clock.wait(minutes=2)
    return enrolled


def opens(code, password=PASSWORD):
    client = Client()
    log_in(client, password)
    give(client, code)
    return is_in(client)


def password_link(people, person):
    return people.admin.post(f"users/{person.user.pk}/invite/", expect=200)["link"]


def test_setting_up_needs_the_password_and_a_code_and_ends_other_sessions(people, person, client, clock):
    log_in(client)
    people.admin.patch("laboratory/", {"name": "A&B: lab?"})
    with mock.patch("segno.make", wraps=segno.make) as drawn:
        phone = Phone(person.page("/account/second-factor/"))
    link = urlsplit(drawn.call_args.args[0])
    assert link.scheme == "otpauth"
    assert unquote(link.path) == "/A&B lab?:technician"
    assert base64.b32decode(parse_qs(link.query)["secret"][0]) == phone.key
    person.submit("/account/second-factor/", {"code": phone.code(), "old": "guess"}, 400)
    person.submit("/account/second-factor/", {"code": phone.code(300), "old": PASSWORD}, 400)
    assert is_in(client)
    done = person.browser.post("/account/second-factor/", {"code": phone.code(), "old": PASSWORD})
    assert len(set(recovery_codes(done.text))) == 10
    assert "no-store" in done["Cache-Control"]
    assert is_in(person.browser) is True
    assert is_in(client) is False
    assert opens(phone.code()) is False


def test_the_link_for_the_app_writes_no_space_as_a_plus(people):
    people.admin.patch("laboratory/", {"name": "Wind + Weather Lab"})
    link = second_factor.link_for_app(second_factor.new_seed(), people.technician.user)
    assert "issuer=Wind%20%2B%20Weather%20Lab" in link
    assert "+" not in link


def test_the_password_alone_opens_nothing(phone, client):
    assert log_in(client, next="/runs/").url == "/login/code/"
    waiting = client.session.session_key
    assert not is_in(client)
    assert give(Client(), phone.code()).url == "/login/"
    assert give(client, f" {phone.code()[:3]} {phone.code()[3:]}").url == "/runs/"
    assert client.session.session_key != waiting
    assert client.session.get_expiry_age() > 24 * 3600


def test_a_login_leads_to_no_other_site(phone, client):
    log_in(client, next="https://elsewhere.example/")
    assert give(client, phone.code()).url == "/"


def test_a_code_works_once_and_near_its_time(phone):
    tried = [opens(phone.code(off_by_s)) for off_by_s in (-60, 60, -30, -30, 30, 0)]
    assert tried == [False, False, True, False, True, False]
    assert not opens("١٢٣ é")


def test_a_recovery_code_works_once_and_until_new_ones_are_made(person, phone):
    first, second, *_ = phone.recovery
    assert opens(first.upper().replace("-", " ")) is True
    assert opens(first) is False
    person.user.refresh_from_db()
    person.browser.force_login(person.user)  # The recovery code has ended this session.
    assert "Recovery codes left 9 " in words_of(person.page("/account/"))
    new = recovery_codes(person.submit("/account/recovery-codes/", {"old": PASSWORD}))
    assert opens(second) is False
    assert opens(new[0]) is True


def test_the_database_holds_neither_key_nor_codes(people, person, phone):
    trail = repr(list(AuditEntry.objects.values()))
    stored = repr(
        [list(User.objects.values()), [each.get_decoded() for each in Session.objects.all()], trail]
    )
    secrets = [
        phone.key.hex(),
        base64.b32encode(phone.key).decode(),
        phone.recovery[0],
        phone.recovery[0].replace("-", ""),
    ]
    assert [secret for secret in secrets if secret in stored] == []
    assert "set up the second factor" in trail
    assert person.user.totp_seed not in trail + repr(people.admin.get("users/"))


@pytest.mark.parametrize("event", ["time", "switched off", "new password"])
def test_a_half_done_login_lapses(people, person, phone, client, clock, event):
    log_in(client)
    if event == "time":
        clock.wait(minutes=11)
    elif event == "switched off":
        people.admin.patch(f"users/{person.user.pk}/", {"is_active": False})
    else:
        person.submit("/account/password/", NEW_PASSWORD | {"old": PASSWORD})
    assert give(client, phone.code()).url == "/login/"
    assert is_in(client) is False


def test_a_password_link_does_not_get_round_it(people, person, phone, client):
    assert client.post(password_link(people, person), NEW_PASSWORD).url == "/login/code/"
    assert not is_in(client)
    give(client, phone.code())
    assert is_in(client)


def test_guessing_codes_is_limited_whatever_the_address_and_even_after_a_reset(people, person, phone, clock):
    for round_number in range(4):
        client = Client()
        log_in(client, address=f"192.0.2.{round_number}")
        assert [give(client, "0").status_code for _ in range(5)] == [400] * 5
        assert give(client, phone.code()).status_code == 429
        clock.wait(minutes=15)
    person.browser.post("/logout/")
    log_in(person.browser)
    assert give(person.browser, phone.code()).status_code == 302
    client.post(password_link(people, person), NEW_PASSWORD)
    assert "Try again in 23 hours" in give(client, phone.code(30)).text
    clock.wait(hours=23)
    assert opens(phone.code(), NEW_PASSWORD["password"])


@pytest.mark.parametrize(
    ("rule", "held"), [("nobody", []), ("staff", ["technician"]), ("everyone", ["technician", "customer"])]
)
def test_the_admin_says_who_must_have_one(people, rule, held):
    browsers = {name: getattr(people, name).browser for name in ("technician", "customer")}
    assert all(map(is_in, browsers.values()))
    people.admin.patch("laboratory/", {"second_factor_required_of": rule})
    assert [name for name, browser in browsers.items() if not is_in(browser)] == held
    assert people.technician.get("anemometers/")["count"] == 0


def test_who_must_have_one_gets_no_token_before_and_cannot_turn_it_off(people, person):
    people.admin.patch("laboratory/", {"second_factor_required_of": "staff"})
    assert "The lab requires" in person.submit("/tokens/add/", {"name": "A way round"})
    assert person.browser.post("/runs/add/", HTTP_ACCEPT="application/json").status_code == 403
    assert not person.user.tokens.exists()
    enrol(person)
    assert "requires" in person.submit("/account/second-factor/off/", {"old": PASSWORD}, 400)
    people.admin.patch("laboratory/", {"second_factor_required_of": "nobody"})
    person.submit("/account/second-factor/off/", {"old": PASSWORD})
    assert log_in().url == "/"


def test_a_new_phone_replaces_the_old(person, phone, clock):
    new = enrol(person)
    clock.wait(minutes=1)
    assert opens(phone.code()) is False
    assert opens(phone.recovery[0]) is False
    assert opens(new.code()) is True


@pytest.mark.parametrize("by_page", [True, False])
def test_the_admin_resets_it_which_ends_the_users_sessions(people, person, phone, by_page):
    route = f"users/{person.user.pk}/reset-second-factor/"
    assert route in people.admin.page(f"/users/{person.user.pk}/")
    assert people.admin.get(f"users/{person.user.pk}/")["has_second_factor"]
    people.admin.submit(f"/{route}") if by_page else people.admin.post(route, expect=200)
    assert is_in(person.browser) is False
    assert log_in().url == "/"
    assert AuditEntry.objects.filter(actor="admin", action="reset the second factor of").count() == 1
    assert "has no second factor" in people.admin.post(route, expect=409)["detail"]


def test_an_admin_cannot_reset_their_own_without_the_password(people):
    User.objects.filter(pk=people.admin.user.pk).update(totp_seed="seed")
    assert (
        "your own"
        in people.admin.post(f"users/{people.admin.user.pk}/reset-second-factor/", expect=409)["detail"]
    )


@pytest.mark.parametrize(("options", "target"), [([], "/"), (["--keep-second-factor"], "/login/code/")])
def test_the_command_lets_a_locked_out_user_back_in(phone, monkeypatch, options, target):
    assert [log_in(None, "guess").status_code for _ in range(6)][-1] == 429
    monkeypatch.setattr("sys.stdin", io.StringIO("a password from the console\n"))
    monkeypatch.setattr("apps.operations.management.commands.changepassword.upgrade", lambda: None)
    said = io.StringIO()
    call_command("changepassword", "technician", *options, stdout=said)
    assert bool(re.search("second factor is removed", said.getvalue())) == (not options)
    assert log_in(None, "a password from the console").url == target
