"""Limits on guessing. The counts are rows in the database, so that all web processes share them.

A browser in which a user has logged in has counts of its own, which no stranger can use up.
"""

import logging
import math
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from apps.core import audit
from apps.core.errors import Refusal
from apps.web.clients import address_of

from ..models import Attempt, User

logger = logging.getLogger(__name__)
T = TypeVar("T")

BRIEFLY = timedelta(minutes=15)
BROWSER_KNOWN_FOR = timedelta(days=365)


class TooManyAttempts(Refusal):
    status = 429

    def __init__(self, wait: timedelta) -> None:
        self.wait_s = math.ceil(wait.total_seconds())
        minutes = math.ceil(self.wait_s / 60)
        if minutes >= 120:
            delay = f"{math.ceil(minutes / 60)} hours"
        else:
            delay = f"{minutes} minutes" if minutes > 1 else f"{minutes} minute"
        super().__init__(f"Too many attempts. Try again in {delay}.")

    def stamp(self, response: HttpResponse) -> HttpResponse:
        response.status_code = self.status
        response["Retry-After"] = self.wait_s
        return response


@dataclass(frozen=True)
class Limit:
    attempts: int
    what: str
    name: str = ""
    window: timedelta = BRIEFLY

    @property
    def key(self) -> str:
        return _digest(f"{self.what}\n{self.name}")


def _digest(text: str) -> str:
    # People type their password as the name by mistake, so names are not stored.
    return salted_hmac("attempt", text.casefold(), algorithm="sha256").hexdigest()


def _cookie_of(user: User) -> str:
    return f"{settings.SESSION_COOKIE_NAME}_known_{user.pk}"


def remember_browser(response: HttpResponse, user: User) -> HttpResponse:
    """It holds until the user's password or second factor changes."""
    response.set_signed_cookie(
        _cookie_of(user),
        secrets.token_hex(12),
        salt=user.get_session_auth_hash(),
        max_age=BROWSER_KNOWN_FOR,
        path=reverse("login"),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


def _known_browser(request: HttpRequest, user: User) -> str | None:
    return request.get_signed_cookie(_cookie_of(user), None, user.get_session_auth_hash(), BROWSER_KNOWN_FOR)


def on_login(request: HttpRequest, name: str) -> list[Limit]:
    """The same for a name that nobody has, so that the limits tell nobody who has an account."""
    user = User.objects.filter(username=name).first()
    if user and (browser := _known_browser(request, user)):
        return [Limit(5, f"password in {browser}", name)]
    address = address_of(request)
    return [
        Limit(5, f"password from {address}", name),
        Limit(30, "password", name),
        Limit(50, f"passwords from {address}"),
    ]


def on_code(request: HttpRequest, user: User) -> list[Limit]:
    """Only someone who has the password gets here. A code has six digits, so a day has a limit too."""
    browser = _known_browser(request, user)
    return [
        Limit(5, f"code in {browser}", user.username),
        Limit(20, f"codes of a day in {browser}", user.username, timedelta(days=1)),
    ]


def on_confirming(user: User) -> list[Limit]:
    return [Limit(5, "password when logged in", user.username)]


def on_reset(request: HttpRequest) -> list[Limit]:
    return [Limit(10, f"resets from {address_of(request)}")]


def _refuse_if_spent(limits: list[Limit]) -> None:
    now = timezone.now()
    live = Attempt.objects.filter(expires_at__gt=now).order_by("-expires_at")
    ends = [
        attempt.expires_at
        for limit in limits
        for attempt in live.filter(key=limit.key)[limit.attempts - 1 : limit.attempts]
    ]
    if ends:
        raise TooManyAttempts(max(ends) - now)


def count(limits: list[Limit]) -> list[Attempt]:
    """Raises TooManyAttempts, which is not counted: waiting always helps."""
    _refuse_if_spent(limits)  # Without the lock first, so that a flood holds up nobody's work.
    with audit.write_transaction():
        _refuse_if_spent(limits)
        now = timezone.now()
        Attempt.objects.filter(expires_at__lte=now).delete()
        return Attempt.objects.bulk_create(
            Attempt(key=limit.key, name=_digest(limit.name), expires_at=now + limit.window)
            for limit in limits
        )


def guess(request: HttpRequest, limits: list[Limit], check: Callable[[], T]) -> T:
    """Counts before it checks, so that guesses sent at once gain nothing. Call it outside a transaction.

    A right guess does not count, and wipes the first of the limits.
    """
    attempts = count(limits)
    if result := check():
        Attempt.objects.filter(pk__in=[each.pk for each in attempts]).delete()
        Attempt.objects.filter(key=limits[0].key).delete()
    else:
        logger.warning("Wrong password or code from %s", address_of(request))
    return result


def forgive(user: User) -> None:
    Attempt.objects.filter(name=_digest(user.username)).delete()
