"""Why an email could not be sent, and what to check, in plain words."""

import smtplib
import socket
import ssl

SETTING = "CALIBRATION_LAB_MAIL_URL"
LONGEST_ANSWER = 300


class MailError(Exception):
    """Its text is for the admin."""


def explain(error: Exception, sender: str, recipient: str) -> str:
    cause = _cause(error, sender, recipient)
    answer = _answer(error)[:LONGEST_ANSWER]
    return f"{cause} The server said: “{answer}”" if answer else cause


def _cause(error: Exception, sender: str, recipient: str) -> str:
    match error:
        case smtplib.SMTPAuthenticationError():
            return f"The mail server refused the login. Check the user name and the password in {SETTING}."
        case smtplib.SMTPRecipientsRefused():
            return f"The mail server refused the address {recipient}. Check the user's email address."
        case smtplib.SMTPSenderRefused():
            return (
                f"The mail server refused the sender {sender}. Check CALIBRATION_LAB_MAIL_FROM or the "
                f"lab's email address, and whether {SETTING} needs a login."
            )
        case smtplib.SMTPNotSupportedError():
            return (
                "The mail server does not offer the encryption, the login or the kind of address that is "
                f"needed. Check the scheme and the port in {SETTING}."
            )
        case smtplib.SMTPServerDisconnected() | ConnectionResetError() | TimeoutError():
            return (
                "The mail server did not answer, or ended the connection. Check that it is running, and "
                f"check the scheme, the host and the port in {SETTING}."
            )
        case smtplib.SMTPException():
            return (
                "The mail server did not accept the email. Try again later, or ask whoever runs the server."
            )
        case ssl.SSLCertVerificationError():
            return (
                "The mail server's certificate is not trusted. Check that it has not expired, and that it "
                f"is for the host in {SETTING}."
            )
        case ssl.SSLError():
            return f"The encrypted connection to the mail server failed. Check the scheme in {SETTING}."
        case socket.gaierror():
            return f"The mail server's name was not found. Check the host in {SETTING}."
        case OSError():
            return (
                "The mail server could not be reached. Check that it is running, and check the host and "
                f"the port in {SETTING}."
            )
    return (
        f"The email could not be written. Check the sender {sender} and the address {recipient}. "
        "The worker's log has the details."
    )


def _answer(error: Exception) -> str:
    """What the server itself said, if anything."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return " ".join(_reply(code, text) for code, text in error.recipients.values())
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error)
    return str(error) if type(error) is smtplib.SMTPException else ""


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return " ".join([str(code), *words.split()])
