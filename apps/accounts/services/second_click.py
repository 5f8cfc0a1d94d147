"""A second click on a form that logs in, or that changes the session's cookie.

The browser drops the first reply, and by then the link or the code is spent. If the browser has taken the
new cookies, its session knows the form. If it still has the old ones, a receipt lets it in.
"""

from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from apps.core import audit

from ..models import LoginReceipt, User

CAME_BY = "came_by_form"
RECEIPT_GOOD_FOR = timedelta(seconds=30)

View = Callable[..., HttpResponseBase]


def _digest(*parts: Any) -> str:
    return salted_hmac("second click", audit.canonical(parts), algorithm="sha256").hexdigest()


def _form(request: HttpRequest) -> str:
    """The token differs each time that a page is shown."""
    return _digest(request.path, request.POST.get("csrfmiddlewaretoken"))


def note_in_session(request: HttpRequest, target: str) -> None:
    request.session[CAME_BY] = [_form(request), target]


def _login_has_ended(request: HttpRequest) -> bool:
    return not request.user.is_authenticated and auth.SESSION_KEY in request.session


def leads_on(view: View) -> View:
    """Sends a form that this session came by to where it led. That changes nothing, so needs no token."""
    protected = csrf_protect(view)

    @csrf_exempt  # Logging in has replaced the token that the form holds.
    @wraps(view)
    def wrapper(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.method == "POST" and not _login_has_ended(request):
            form, target = request.session.get(CAME_BY, ("", ""))
            if form == _form(request):
                return redirect(target)
        return protected(request, *args, **kwargs)

    return wrapper


def _key(request: HttpRequest) -> str | None:
    """This form in this browser, with the cookies that it had before the first reply."""
    secret = request.COOKIES.get(settings.CSRF_COOKIE_NAME)
    if request.method != "POST" or not secret:
        return None
    return _digest(_form(request), secret, request.COOKIES.get(settings.SESSION_COOKIE_NAME))


def _values(request: HttpRequest, user: User) -> str:
    cookie = request.COOKIES[settings.CSRF_COOKIE_NAME]  # Not stored, so the digest betrays no password.
    return _digest(cookie, dict(request.POST.lists()), user.get_session_auth_hash())


def write_receipt(request: HttpRequest, user: User, target: str) -> None:
    """Call in the transaction that spends the link or the code."""
    LoginReceipt.objects.filter(expires_at__lte=timezone.now()).delete()
    if key := _key(request):
        values = {
            "user": user,
            "values_digest": _values(request, user),
            "target": target,
            "expires_at": timezone.now() + RECEIPT_GOOD_FOR,
        }
        LoginReceipt.objects.update_or_create(key=key, defaults=values)


def receipt_for(request: HttpRequest) -> LoginReceipt | None:
    """Other values destroy the receipt, so that it is no way to guess a password."""
    key = _key(request)
    valid = LoginReceipt.objects.filter(key=key, expires_at__gt=timezone.now(), user__is_active=True)
    if key is None or not valid.exists():  # Before the lock, which a stranger must not be able to take.
        return None
    with audit.write_transaction():
        receipt = valid.select_related("user").first()
        if receipt and not constant_time_compare(receipt.values_digest, _values(request, receipt.user)):
            receipt.delete()
            return None
    return receipt
