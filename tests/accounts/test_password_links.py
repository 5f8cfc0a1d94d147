import re
from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.tokens import default_token_generator
from django.core import mail
from django.test import Client
from django.utils.http import urlsafe_base64_encode

from apps.accounts.models import Message
from tests.accounts.logins import NEW_PASSWORD, link_works


def invite(lab):
    return lab.admin.post(f"users/{lab.customer.user.pk}/invite/", expect=200).get("link")


def forget(lab):
    Client().post("/password/", {"name": "north"})


def mailed_link(lab):
    lab.work()
    return re.search(r"http\S+", mail.outbox[-1].body)[0]


def waiting_link(lab):
    return re.search(r'value="(http://testserver/password/[^"]+)"', lab.admin.page("/messages/"))[1]


def pass_on(lab):
    link = waiting_link(lab)
    lab.admin.submit("/messages/", {"messages": Message.objects.first().pk})
    return link


@pytest.fixture
def by_mail(settings):
    settings.MAIL_URL = "smtp://mail.example.org"


@pytest.fixture
def link_without_key(lab):
    """An invitation as it was stored, and its link as it was made, before links had keys."""
    user = lab.customer.user
    Message.objects.create(recipient=user, subject="Your account at Test Lab", status="passed_on")
    import_module("apps.accounts.migrations.0005_earlier_messages").note_when_they_went_out(apps, None)
    user_code = urlsafe_base64_encode(str(user.pk).encode())
    return f"/password/{user_code}/{default_token_generator.make_token(user)}/"


def test_an_invitation_ends_the_one_before(lab):
    old = invite(lab)
    new = invite(lab)
    assert "a newer link has replaced it" in Client().post(old, NEW_PASSWORD).text
    assert link_works(new)


def test_an_invitation_ends_a_link_that_was_asked_for(lab, by_mail):
    forget(lab)
    old = mailed_link(lab)
    invite(lab)
    assert not link_works(old)
    assert link_works(mailed_link(lab))


def test_only_the_newest_of_two_waiting_invitations_is_mailed(lab, by_mail):
    invite(lab)
    invite(lab)
    assert link_works(mailed_link(lab))
    assert len(mail.outbox) == 1


def test_a_link_that_was_asked_for_ends_the_one_before_once_it_is_mailed(lab, by_mail, clock):
    forget(lab)
    old = mailed_link(lab)
    clock.wait(minutes=11)
    forget(lab)
    assert link_works(old)
    assert link_works(mailed_link(lab))
    assert not link_works(old)


def test_without_mail_it_ends_the_one_before_once_it_is_passed_on(lab):
    forget(lab)
    old = pass_on(lab)
    forget(lab)
    assert link_works(old)
    assert link_works(pass_on(lab))
    assert not link_works(old)


def test_a_stranger_cannot_end_an_invitation(lab, by_mail, clock):
    invite(lab)
    invitation = mailed_link(lab)
    clock.wait(minutes=11)
    forget(lab)
    assert mailed_link(lab) != invitation
    assert link_works(invitation)


def test_using_one_link_ends_the_others(lab):
    invite(lab)
    invitation = pass_on(lab)
    forget(lab)
    assert Client().post(waiting_link(lab), NEW_PASSWORD).status_code == 302
    assert not link_works(invitation)


def test_a_link_without_a_key_works_until_an_invitation_ends_it(lab, link_without_key):
    forget(lab)
    pass_on(lab)
    assert link_works(link_without_key)
    invite(lab)
    assert not link_works(link_without_key)


@pytest.mark.parametrize("user_code", ["x", "_w", urlsafe_base64_encode(b"9" * 40)])
def test_a_damaged_link_is_spent(db, user_code):
    assert not link_works(f"/password/{user_code}/a-b/")
