from django.conf import settings
from django.core.mail import send_mail

from apps.core import jobs

from . import outbox
from .models import Laboratory, Message, MessageStatus


def _send(message_id: int) -> jobs.Commit:
    message, lab = Message.objects.get(pk=message_id), Laboratory.current()
    text = f"{message.body}\n\n{outbox.link_of(message)}\n\n{lab}\n"
    send_mail(message.subject, text, settings.MAIL_FROM or lab.email or None, [message.recipient.email])
    return lambda: Message.objects.filter(pk=message_id).update(status=MessageStatus.SENT, error="")


def _leave_to_the_admin(message_id: int, error: str) -> None:
    Message.objects.filter(pk=message_id).update(status=MessageStatus.PENDING, error=error)


def _queue_again(message_id: int) -> None:
    Message.objects.filter(pk=message_id).update(status=MessageStatus.QUEUED)


jobs.KINDS[outbox.SEND] = jobs.Kind(
    "Sending an email", Message, _send, _leave_to_the_admin, _queue_again, jobs.SIGNALS
)
