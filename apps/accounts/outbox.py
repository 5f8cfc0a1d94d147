"""Messages to users. A worker mails them; without a mail server, the admin passes them on."""

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from apps.core import jobs

from .models import Laboratory, Message, MessageStatus, User

SEND = "send_message"


def origin_of(request: HttpRequest) -> str:
    return Laboratory.current().public_url or request.build_absolute_uri("/").rstrip("/")


def post(recipient: User, subject: str, body: str, origin: str, path: str = "") -> Message:
    """Call in the transaction that the message is about. Without `path`, its link sets a password."""
    by_mail = bool(settings.MAIL_URL and recipient.email)
    message = Message.objects.create(
        recipient=recipient,
        subject=" ".join(subject.split()),
        body=body,
        origin=origin,
        path=path,
        status=MessageStatus.QUEUED if by_mail else MessageStatus.PENDING,
    )
    if by_mail:
        jobs.enqueue(SEND, message.pk)
    return message


def link_of(message: Message) -> str:
    user = message.recipient
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return message.origin + (message.path or reverse("set-password", args=arguments))


def password_messages(user: User) -> QuerySet[Message]:
    return Message.objects.filter(recipient=user, path="")
