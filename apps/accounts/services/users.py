"""The first admin, passwords, and the links that set one."""

from datetime import timedelta

from django.core import signing
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from apps.core import audit, jobs, services
from apps.core.errors import Conflict
from apps.core.roles import Role

from ..models import INVITED, SET_PASSWORD, Laboratory, Message, MessageStatus, User
from . import outbox, password_links

RESET_EVERY = timedelta(minutes=10)


def needs_first_admin() -> bool:
    return not User.objects.filter(role=Role.ADMIN).exists()


def first_admin_code() -> str:
    return signing.Signer(salt="first-admin").signature("")


def opens_first_admin(code: str) -> bool:
    return constant_time_compare(code, first_admin_code()) and needs_first_admin()


@audit.write_transaction()
def create_first_admin(user: User, password: str, time_zone: str) -> User:
    if not needs_first_admin():
        raise Conflict("The lab has its admin already.")
    user.role = Role.ADMIN
    user.set_password(password)
    services.save(None, user)
    lab = Laboratory.current()
    lab.time_zone = time_zone
    services.save(user, lab)
    return user


@audit.write_transaction()
def set_password(actor: User | None, user: User, password: str) -> None:
    user.set_password(password)
    services.change(actor, user, SET_PASSWORD, password=user.password)
    mark_passed_on(outbox.password_messages(user))
    password_links.end(password_links.not_ended(user))


@audit.write_transaction()
def invite(actor: User, user: User, origin: str) -> Message:
    if not user.is_active:
        raise Conflict(f"The user {user.username} is switched off.")
    lab = Laboratory.current()
    body = f"You have the account “{user.username}” at {lab}. Choose its password within 7 days:"
    password_links.end(password_links.not_ended(user))
    audit.log(actor, INVITED, user, {})
    return outbox.post(user, f"Your account at {lab}", body, origin, is_invitation=True)


@audit.write_transaction()
def request_reset(name_or_email: str, origin: str) -> None:
    named = Q(username__iexact=name_or_email) | Q(email__iexact=name_or_email)
    for user in User.objects.filter(named, is_active=True):
        recent = Q(created_at__gt=timezone.now() - RESET_EVERY, status__in=["queued", "sent"])
        if not outbox.password_messages(user).filter(recent | Q(status=MessageStatus.PENDING)).exists():
            body = (
                f"Someone asked to reset the password of “{user.username}”. If that was not you, ignore "
                "this. Otherwise choose a new one within 7 days:"
            )
            outbox.post(user, f"Reset your password at {Laboratory.current()}", body, origin)


@audit.write_transaction()
def mark_passed_on(messages: QuerySet[Message]) -> None:
    for message in messages.filter(status=MessageStatus.PENDING).order_by("pk"):
        jobs.cancel(outbox.SEND, message.pk)
        outbox.mark_gone_out(message, MessageStatus.PASSED_ON)
