"""A browser drops the reply to the first of two clicks, with or without taking its cookies."""

import re
from copy import deepcopy

import pytest
from django.test import Client

from apps.accounts.models import ApiToken, User
from apps.accounts.services import users
from apps.core.models import AuditEntry
from tests.accounts.logins import NEW_PASSWORD, PASSWORD, Phone, enrol, is_in

either_way = pytest.mark.parametrize("takes_cookies", [True, False])


class Browser(Client):
    def __init__(self):
        super().__init__(enforce_csrf_checks=True)

    def open(self, path):
        self.address = path
        self.page = self.get(path).text
        self.hidden = dict(re.findall(r'name="(csrfmiddlewaretoken|opened)" value="([^"]+)"', self.page))
        return self

    def click(self, values):
        return self.post(self.address, self.hidden | values, follow=True)

    def dropped_click(self, values, takes_cookies=False):
        before = deepcopy(self.cookies)
        assert self.post(self.address, self.hidden | values).status_code in (200, 302)
        if not takes_cookies:
            self.cookies = before

    def double_click(self, values, takes_cookies):
        self.dropped_click(values, takes_cookies)
        response = self.click(values)
        assert response.status_code == 200
        return response.text


def logging_in():
    browser = Browser().open("/login/")
    browser.click({"username": "technician", "password": PASSWORD})
    return browser


@pytest.fixture
def link(people):
    return people.admin.post(f"users/{people.technician.user.pk}/invite/", expect=200)["link"]


@either_way
def test_save_and_log_in(link, takes_cookies):
    browser = Browser().open(link)
    browser.double_click(NEW_PASSWORD, takes_cookies)
    assert is_in(browser)
    assert AuditEntry.objects.filter(action="set the password of").count() == 1


@either_way
def test_it_does_not_get_round_the_second_factor(people, person, takes_cookies):
    enrol(person)
    browser = Browser().open(people.admin.post(f"users/{person.user.pk}/invite/", expect=200)["link"])
    assert "Enter your code" in browser.double_click(NEW_PASSWORD, takes_cookies)
    assert not is_in(browser)


def test_another_browser_finds_the_link_spent_even_with_the_right_password(link):
    other = Browser().open(link)
    Browser().open(link).click(NEW_PASSWORD)
    assert other.click(NEW_PASSWORD).status_code == 404


def test_the_same_browser_has_no_second_guess(link):
    browser = Browser().open(link)
    browser.dropped_click(NEW_PASSWORD)
    assert browser.click({"password": "a wrong guess", "again": "a wrong guess"}).status_code == 404
    assert browser.click(NEW_PASSWORD).status_code == 404


@pytest.mark.parametrize("event", ["time", "switched off", "new password"])
def test_the_second_click_lapses(people, link, clock, event):
    browser = Browser().open(link)
    browser.dropped_click(NEW_PASSWORD)
    if event == "time":
        clock.wait(seconds=31)
    elif event == "switched off":
        people.admin.patch(f"users/{people.technician.user.pk}/", {"is_active": False})
    else:
        users.set_password(None, people.technician.user, PASSWORD)
    assert browser.click(NEW_PASSWORD).status_code == 404


def test_a_form_without_its_token_is_still_refused(link):
    assert Browser().open(link).post(link, NEW_PASSWORD).status_code == 403


@either_way
def test_the_first_admin(db, takes_cookies):
    browser = Browser().open(f"/setup/{users.first_admin_code()}/")
    browser.double_click(NEW_PASSWORD | {"username": "first", "time_zone": "UTC"}, takes_cookies)
    assert is_in(browser)
    assert User.objects.count() == 1


@either_way
def test_the_login(person, takes_cookies):
    browser = Browser().open("/login/")
    browser.double_click({"username": "technician", "password": PASSWORD}, takes_cookies)
    assert is_in(browser)


@either_way
@pytest.mark.parametrize("kind", ["app", "recovery"])
def test_the_code(person, clock, kind, takes_cookies):
    phone = enrol(person)
    clock.wait(minutes=2)
    browser = logging_in().open("/login/code/")
    code = phone.code() if kind == "app" else phone.recovery[0]
    assert "took too long" not in browser.double_click({"code": code}, takes_cookies)
    assert is_in(browser)


def test_the_code_when_both_clicks_have_read_the_waiting_session(person, monkeypatch):
    phone = enrol(person)
    browser = logging_in().open("/login/code/")
    before = User.objects.get(pk=person.user.pk)
    browser.dropped_click({"code": phone.recovery[0]})
    monkeypatch.setattr("apps.accounts.services.logins.waiting", lambda request: (before, "/"))
    browser.click({"code": phone.recovery[0]})
    assert is_in(browser)


@either_way
def test_changing_the_password(person, takes_cookies):
    browser = logging_in().open("/account/password/")
    page = browser.double_click(NEW_PASSWORD | {"old": PASSWORD}, takes_cookies)
    assert "Your password is changed" in page
    assert is_in(browser)


@either_way
def test_setting_up_the_second_factor_says_how_to_get_recovery_codes(person, takes_cookies):
    browser = logging_in().open("/account/second-factor/")
    values = {"old": PASSWORD, "code": Phone(browser.page).code()}
    assert "If you have not kept them" in browser.double_click(values, takes_cookies)


def test_reloading_the_recovery_codes_keeps_those_that_were_shown(person):
    enrol(person)
    form = person.open_form("/account/recovery-codes/")
    form.send(old=PASSWORD)
    assert "If you have not kept them" in form.send(old=PASSWORD)
    assert AuditEntry.objects.filter(action="renewed the recovery codes of").count() == 1


def test_reloading_the_new_token_makes_no_other_and_leads_to_its_owner(people):
    form = people.admin.open_form(f"/tokens/add/?owner={people.technician.user.pk}")
    assert "Copy the token now" in form.send(name="Logger")
    page = form.send(name="Logger")
    assert "revoke it below" in page
    assert "Logger" in page
    assert ApiToken.objects.filter(name="Logger").count() == 1
