"""Messages to users. A worker mails them; without a mail server, the admin passes them on."""

import secrets

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from apps.core import jobs

from ..models import SEND_MESSAGE, Laboratory, Message, MessageStatus, User
from . import password_links

SEND = SEND_MESSAGE


def origin_of(request: HttpRequest) -> str:
    return Laboratory.current().public_url or request.build_absolute_uri("/").rstrip("/")


def post(
    recipient: User, subject: str, body: str, origin: str, path: str = "", is_invitation: bool = False
) -> Message:
    """Call in the transaction that the message is about. Without `path`, its link sets a password."""
    by_mail = bool(settings.MAIL_URL and recipient.email)
    message = Message.objects.create(
        recipient=recipient,
        subject=" ".join(subject.split()),
        body=body,
        origin=origin,
        path=path,
        is_invitation=is_invitation,
        link_key="" if path else secrets.token_hex(16),
        status=MessageStatus.QUEUED if by_mail else MessageStatus.PENDING,
    )
    if by_mail:
        jobs.enqueue(SEND, message.pk)
    return message


def link_of(message: Message) -> str:
    return message.origin + (message.path or password_links.path_of(message))


def mark_gone_out(message: Message, status: MessageStatus) -> None:
    """Call inside `write_transaction`."""
    Message.objects.filter(pk=message.pk).update(status=status, gone_out_at=timezone.now())
    password_links.end_earlier_requests(message)


def password_messages(user: User) -> QuerySet[Message]:
    return Message.objects.filter(recipient=user, path="")
