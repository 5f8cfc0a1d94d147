"""Links that set a password. Each belongs to one message, and works until that is ended.

An admin's link ends all earlier ones at once. Anyone can ask for a link under "Forgot your password?", so
such a link ends only those that were asked for before it, and only once it has gone out to the user.
"""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_decode, urlsafe_base64_encode

from apps.core import jobs

from ..models import SEND_MESSAGE, Message, MessageStatus, User

NOT_GONE_OUT = (MessageStatus.QUEUED, MessageStatus.PENDING)
LONGEST_ID = 18


def _generator(link_key: str) -> PasswordResetTokenGenerator:
    generator = PasswordResetTokenGenerator()
    generator.key_salt += link_key
    return generator


def path_of(message: Message) -> str:
    user = message.recipient
    user_code = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("set-password", args=[user_code, _generator(message.link_key).make_token(user)])


def not_ended(user: User) -> QuerySet[Message]:
    return Message.objects.filter(recipient=user, path="", link_ended_at=None)


def working() -> QuerySet[Message]:
    """The messages whose link may still work. A login ends a link that had gone out."""
    oldest = timezone.now() - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    no_login_since = Q(recipient__last_login=None) | Q(recipient__last_login__lte=F("gone_out_at"))
    still_good = Q(status__in=NOT_GONE_OUT) | (Q(gone_out_at__gt=oldest) & no_login_since)
    return Message.objects.filter(still_good, path="", link_ended_at=None)


def holder(user_code: str, token: str) -> User | None:
    """The user whose password this link may set."""
    try:
        user_id = urlsafe_base64_decode(user_code).decode()
    except ValueError:
        return None
    if not user_id.isdecimal() or len(user_id) > LONGEST_ID:
        return None
    user: User | None = User.objects.filter(pk=int(user_id), is_active=True).first()
    if user is None:
        return None
    keys = set(not_ended(user).values_list("link_key", flat=True))
    return user if any(_generator(key).check_token(user, token) for key in keys) else None


def end(messages: QuerySet[Message]) -> None:
    """Call inside `write_transaction`. A message that has not gone out is of no more use, and goes."""
    waiting = messages.filter(status__in=NOT_GONE_OUT)
    for message_id in waiting.values_list("pk", flat=True):
        jobs.cancel(SEND_MESSAGE, message_id)
    waiting.delete()
    messages.update(link_ended_at=timezone.now())


def end_earlier_requests(message: Message) -> None:
    """Call when `message` has gone out."""
    if not message.path:
        end(not_ended(message.recipient).filter(is_invitation=False, pk__lt=message.pk))
