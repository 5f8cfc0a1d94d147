import smtplib
import socket
import ssl
from importlib import import_module
from unittest import mock

import pytest

from apps.core.models import Job


@pytest.fixture
def fail_with(lab, settings):
    def invite(error):
        settings.MAIL_URL = "smtp://mail.example.org"
        lab.admin.post(f"users/{lab.customer.user.pk}/invite/", expect=200)
        with mock.patch("apps.accounts.tasks.send_mail", side_effect=error):
            lab.work()

    return invite


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ConnectionRefusedError(111, "Connection refused"), "could not be reached"),
        (socket.gaierror(-2, "Name or service not known"), "Check the host"),
        (TimeoutError("timed out"), "did not answer"),
        (ssl.SSLError(1, "[SSL: WRONG_VERSION_NUMBER]"), "encrypted connection"),
        (ssl.SSLCertVerificationError(1, "[SSL: CERTIFICATE_VERIFY_FAILED]"), "is not trusted"),
        (smtplib.SMTPAuthenticationError(535, b"Bad\ncredentials"), "“535 Bad credentials”"),
        (smtplib.SMTPRecipientsRefused({"north@example.org": (550, b"No")}), "address north@example.org"),
        (smtplib.SMTPSenderRefused(530, b"No", "lab@example.org"), "refused the sender"),
        (smtplib.SMTPNotSupportedError("STARTTLS extension not supported"), "does not offer"),
        (smtplib.SMTPDataError(552, b"Full \xff"), "did not accept"),
        (ValueError("Invalid address"), "could not be written"),
    ],
)
def test_a_mail_error_is_told_in_plain_words(lab, fail_with, error, words):
    fail_with(error)
    for address in ("/messages/", "/"):
        page = lab.admin.page(address)
        assert words in page
        assert str(error) not in page


def test_a_new_link_takes_the_failed_work_of_the_old_one_away(lab, fail_with):
    fail_with(TimeoutError())
    fail_with(None)
    assert not Job.objects.exists()


@pytest.mark.parametrize(
    ("stored", "ending"),
    [
        ("[Errno 111] Connection refused", "The cause was: Connection refused"),
        ("{'a@example.org': (550, b'No such user')}", "The server said: “550 No such user”"),
    ],
)
def test_errors_that_were_stored_raw_are_reworded(stored, ending):
    migration = import_module("apps.accounts.migrations.0005_earlier_messages")
    assert migration.in_plain_words(stored).endswith(ending)
