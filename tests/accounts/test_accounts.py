import re
from datetime import timedelta
from smtplib import SMTPException
from unittest import mock

import pytest
from django.core import mail
from django.test import Client
from django.utils import timezone

from apps.accounts.models import ApiToken, Message, User
from apps.accounts.services import users
from apps.core.models import AuditEntry, IdempotencyRecord

PASSWORD = {"password": "three cups turning", "again": "three cups turning"}


def status_with(client, secret, method="get"):
    return getattr(client, method)("/api/v1/customers/", HTTP_AUTHORIZATION=f"Bearer {secret}").status_code


def test_a_token_is_shown_once_and_stored_nowhere(lab, client):
    made = lab.technician.post("tokens/", {"name": "Script"}, HTTP_IDEMPOTENCY_KEY="k")
    secret = made.pop("token")
    assert status_with(client, secret) == 200
    assert lab.technician.post("tokens/", {"name": "Script"}, HTTP_IDEMPOTENCY_KEY="k") == made
    stored = [list(model.objects.values()) for model in (ApiToken, AuditEntry, IdempotencyRecord)]
    assert secret not in repr([stored, lab.technician.get("tokens/"), lab.technician.page("/account/")])


@pytest.mark.parametrize("end", ["revoked", "expired", "switched off"])
def test_a_token_stops_working(lab, client, end):
    token = lab.technician.post("tokens/", {"name": "x", "expires_at": timezone.now() + timedelta(hours=1)})
    assert status_with(client, token["token"]) == 200
    if end == "revoked":
        lab.technician.submit(f"/tokens/{token['id']}/revoke/")
    elif end == "expired":
        ApiToken.objects.update(expires_at=timezone.now())
    else:
        lab.admin.patch(f"users/{lab.technician.user.pk}/", {"is_active": False})
    assert status_with(client, token["token"]) == 401


def test_a_token_gives_no_more_than_its_maker_has(lab, client):
    assert list(lab.technician.post("tokens/", {"name": "x", "user": lab.admin.user.pk}, 400)) == ["user"]
    secret = re.search(
        r"cal_\w{48}", lab.customer.submit("/tokens/add/", {"name": "x", "owner": lab.admin.user.pk})
    )[0]
    assert ApiToken.objects.first().user == lab.customer.user
    assert ApiToken.objects.first().read_only is True
    assert status_with(client, secret) == 200
    reading = lab.technician.post("tokens/", {"name": "x", "read_only": True})["token"]
    assert status_with(client, reading) == 200
    assert status_with(client, reading, "post") == 403
    brief = lab.technician.post("tokens/", {"name": "x", "expires_at": timezone.now() + timedelta(hours=1)})[
        "token"
    ]
    lasting = client.post(
        "/api/v1/tokens/", {"name": "y"}, "application/json", HTTP_AUTHORIZATION=f"Bearer {brief}"
    )
    assert list(lasting.json()) == ["expires_at"]


def test_the_first_admins_link_works_once(db, client):
    link = f"/setup/{users.first_admin_code()}/"
    form = {"username": "first", "time_zone": "Europe/Madrid"}
    assert client.post("/setup/guess/", form | PASSWORD).status_code == 404
    assert client.post(link, form | {"password": "password", "again": "password"}).status_code == 400
    assert "Set up the lab" in client.post(link, form | PASSWORD, follow=True).content.decode()
    assert Client().post(link, form | PASSWORD | {"username": "second"}).status_code == 404
    assert User.objects.get().role == "admin"


def test_without_mail_the_admin_gets_the_invitation_which_works_once(lab, client):
    form = {
        "username": "new",
        "role": "customer",
        "customer": lab.owner,
        "is_active": "on",
        "email": "n@example.org",
    }
    link = re.search(r'value="(http://testserver/password/[^"]+)"', lab.admin.submit("/users/add/", form))[1]
    assert "AN-1" in client.post(link, PASSWORD, follow=True).content.decode()
    assert Client().post(link, PASSWORD).status_code == 404
    assert Client().login(username="new", password=PASSWORD["password"])
    assert not AuditEntry.objects.filter(changes__contains="md5").exists()
    assert mail.outbox == []


def test_a_reset_goes_by_mail_and_tells_nobody_who_has_an_account(lab, client, settings):
    settings.MAIL_URL = "smtp://mail.example.org"
    names = ("NORTH@example.org", "north", "nobody")
    assert len({Client().post("/password/", {"name": name}).url for name in names}) == 1
    lab.work()
    (message,) = mail.outbox
    assert client.post(re.search(r"http\S+", message.body)[0], PASSWORD).status_code == 302
    assert Client().login(username="north", password=PASSWORD["password"])


def test_a_customer_is_mailed_on_issue_amendment_and_withdrawal(lab, settings):
    settings.MAIL_URL = "smtp://mail.example.org"
    lab.admin.patch("laboratory/", {"public_url": "https://lab.example.org/"})
    new = lab.signatory.post(f"certificates/{lab.certify()['id']}/amend/", {"change": "x", "reason": "y"})
    lab.work()
    lab.signatory.post(f"certificates/{new['id']}/withdraw/", {"reason": "A leak."}, 200)
    lab.work()
    assert [(each.to, each.subject.split()[-1]) for each in mail.outbox] == [
        (["north@example.org"], news) for news in ("issued", "amended", "withdrawn")
    ]
    assert f"https://lab.example.org/certificates/{new['id']}/" in mail.outbox[-1].body


def test_a_mail_that_fails_falls_to_the_admin(lab, settings):
    settings.MAIL_URL = "smtp://mail.example.org"
    with mock.patch("apps.accounts.tasks.send_mail", side_effect=SMTPException("Mailbox full")):
        certificate = lab.certify()
    page = lab.admin.page("/messages/")
    assert f"http://testserver/certificates/{certificate['id']}/" in page
    assert "Mailbox full" in page
    lab.admin.submit("/messages/", {"messages": Message.objects.get().pk})
    assert "Mailbox full" not in lab.admin.page("/")


def test_rules_of_users_and_the_lab(lab):
    assert list(lab.admin.post("users/", {"username": "x", "role": "customer"}, 400)) == ["customer"]
    assert list(lab.admin.post("users/", {"username": "ADMIN", "role": "admin"}, 400)) == ["username"]
    assert "only admin" in str(lab.admin.patch(f"users/{lab.admin.user.pk}/", {"role": "technician"}, 400))
    for field, value in (("country", "XX"), ("time_zone", "Mars"), ("certificate_prefix", "a/b")):
        assert list(lab.admin.patch("laboratory/", {field: value}, 400)) == [field]


def test_changing_a_password_needs_the_old_one(lab):
    users.set_password(None, lab.technician.user, "the old password")
    lab.technician.submit("/account/password/", PASSWORD | {"old": "a guess"}, 400)
    assert "is changed" in lab.technician.submit("/account/password/", PASSWORD | {"old": "the old password"})
    assert Client().login(username="technician", password=PASSWORD["password"])
