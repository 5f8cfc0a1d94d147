"""Tells a certificate's customer, or says why the signatory must."""

from django.conf import settings

from apps.accounts.models import Customer, Message, MessageStatus
from apps.accounts.services import outbox

from ..models import Certificate


def tell_customer(certificate: Certificate, news: str, origin: str, more: str = "") -> None:
    item = certificate.content["item"]
    body = f"Certificate {certificate.number} for {item['model']} {item['serial_number']} {news}.{more}"
    for user in certificate.customer.users.filter(is_active=True):
        outbox.post(
            user, f"Certificate {certificate.number} {news}", body, origin, certificate.get_absolute_url()
        )


def why_untold(customer: Customer) -> str:
    """Empty if at least one of the customer's users gets an email."""
    addresses = list(customer.users.filter(is_active=True).values_list("email", flat=True))
    if not addresses:
        cause = "they have no active user"
    elif not settings.MAIL_URL:
        cause = "the lab has no mail server"
    elif not any(addresses):
        cause = "none of their users has an email address"
    else:
        return ""
    return f"No email goes to {customer}, because {cause}. Tell the customer yourself."


def email_failed(certificate: Certificate) -> bool:
    """Whether the mail server refused a message about it that nobody has passed on since."""
    messages = Message.objects.filter(
        recipient__customer=certificate.customer_id,
        recipient__is_active=True,
        path=certificate.get_absolute_url(),
        status=MessageStatus.PENDING,
    )
    return messages.exclude(error="").exists()
