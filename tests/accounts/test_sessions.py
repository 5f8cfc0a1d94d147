import pytest
from django.contrib.auth.base_user import AbstractBaseUser
from django.test import Client

from tests.accounts.logins import PASSWORD, enrol, give, is_in, log_in


def logged_in(code=None):
    client = Client()
    log_in(client)
    if code:
        give(client, code)
    assert is_in(client)
    return client


@pytest.mark.parametrize("way", ["reset", "turned off"])
def test_removing_the_second_factor_revives_no_session_from_before_it(people, person, way):
    forgotten = logged_in()
    enrol(person)
    if way == "reset":
        people.admin.post(f"users/{person.user.pk}/reset-second-factor/", expect=200)
    else:
        person.submit("/account/second-factor/off/", {"old": PASSWORD})
    assert not is_in(forgotten)
    assert is_in(person.browser) == (way == "turned off")


def test_a_login_by_recovery_code_ends_older_sessions(person):
    phone = enrol(person)
    first = logged_in(phone.recovery[0])
    assert not is_in(person.browser)
    logged_in(phone.recovery[1])
    assert not is_in(first)


def test_a_login_with_the_app_ends_none(person, clock):
    phone = enrol(person)
    clock.wait(minutes=2)
    logged_in(phone.code())
    assert is_in(person.browser)


def test_until_something_ends_them_sessions_have_djangos_own_hash(person):
    assert person.user.get_session_auth_hash() == AbstractBaseUser.get_session_auth_hash(person.user)
