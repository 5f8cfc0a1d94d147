"""The one way into a session. Until the second factor is given, the browser is nobody's."""

from django.contrib import auth
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare

from ..models import User
from . import second_click, throttle

WAITING = "waiting_for_code"
CODE_WITHIN_S = 600


def begin(request: HttpRequest, user: User, target: str) -> HttpResponse:
    """For a user who has given their password, or has just set it."""
    if not user.has_second_factor:
        return finish(request, user, target)
    auth.logout(request)
    request.session[WAITING] = [user.pk, user.get_session_auth_hash(), target]
    request.session.set_expiry(CODE_WITHIN_S)
    return redirect("login-code")


def waiting(request: HttpRequest) -> tuple[User, str] | None:
    """Who is to give a code, and where they were going."""
    if WAITING not in request.session:
        return None
    pk, credentials, target = request.session[WAITING]
    user = User.objects.filter(pk=pk, is_active=True).first()
    if user is None or not constant_time_compare(credentials, user.get_session_auth_hash()):
        return None
    return user, target


def finish(request: HttpRequest, user: User, target: str) -> HttpResponse:
    request.session.flush()
    request.session.clear_expired()
    auth.login(request, user)
    second_click.note_in_session(request, target)
    return throttle.remember_browser(HttpResponseRedirect(target), user)
