from django.conf import settings
from django.core.mail import send_mail

from apps.core import jobs

from .models import Laboratory, Message, MessageStatus
from .services import mail_errors, outbox


def _send(message_id: int) -> jobs.Commit:
    message = Message.objects.get(pk=message_id)
    lab = Laboratory.current()
    text = f"{message.body}\n\n{outbox.link_of(message)}\n\n{lab}\n"
    sender = settings.MAIL_FROM or lab.email or settings.DEFAULT_FROM_EMAIL
    try:
        send_mail(message.subject, text, sender, [message.recipient.email])
    except (OSError, ValueError) as error:
        raise mail_errors.MailError(mail_errors.explain(error, sender, message.recipient.email)) from error

    def commit() -> None:
        Message.objects.filter(pk=message_id).update(error="")
        outbox.mark_gone_out(message, MessageStatus.SENT)

    return commit


def _leave_to_the_admin(message_id: int, error: str) -> None:
    Message.objects.filter(pk=message_id).update(status=MessageStatus.PENDING, error=error)


def _queue_again(message_id: int) -> None:
    Message.objects.filter(pk=message_id).update(status=MessageStatus.QUEUED)


jobs.KINDS[outbox.SEND] = jobs.Kind(
    "Sending an email",
    Message,
    _send,
    on_failure=_leave_to_the_admin,
    on_retry=_queue_again,
    queue=jobs.SIGNALS,
)
