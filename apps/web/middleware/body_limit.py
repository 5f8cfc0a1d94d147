"""The limit on the size of a request. A view may raise it for its `roles` with `max_body_bytes`."""

import sys
import tempfile
from collections.abc import Callable, Iterable
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, resolve
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.settings import api_settings

from apps.core.hooks import Hook

from ..error_pages import explain

CHUNK = 1 << 16
# What anyone may send. The forms that need no login are far smaller.
SMALL_BYTES = 64 << 10
# A client that is still sending sees a broken connection, not the reply, unless its body is read.
DRAINED_BYTES = 256 << 20
UNREAD_CHUNKS = "calibration_lab.unread_chunks"

Application = Callable[..., Iterable[bytes]]
Handler = Callable[[HttpRequest], HttpResponse]

# The bytes that a public view takes, given the arguments in its address, where those hold a secret.
anonymous_upload_limit: Hook[[Any, dict[str, Any]], int] = Hook()


def _view_of(request: HttpRequest) -> tuple[Any, dict[str, Any]]:
    try:
        view, _, arguments = resolve(request.path_info)
    except Resolver404:
        return None, {}
    return getattr(view, "cls", None) or getattr(view, "view_class", view), arguments


def _role_of(request: HttpRequest) -> str:
    """Empty for a stranger. It looks at the headers alone."""
    if not request.path_info.startswith("/api/"):
        return getattr(request.user, "role", "")
    schemes: Any = api_settings.DEFAULT_AUTHENTICATION_CLASSES
    return getattr(Request(request, authenticators=[scheme() for scheme in schemes]).user, "role", "")


def _size(request: HttpRequest, limit: int) -> int:
    """A body that comes in chunks is read to learn it, but only until it passes `limit`."""
    if chunks := request.META.get(UNREAD_CHUNKS):
        body = request.META["wsgi.input"]
        body.seek(0, 2)
        while body.tell() <= limit and (chunk := chunks.read(min(CHUNK, limit + 1 - body.tell()))):
            body.write(chunk)
        request.META["CONTENT_LENGTH"] = str(body.tell())
        body.seek(0)
    try:
        return int(request.META.get("CONTENT_LENGTH") or 0)
    except ValueError:
        return 0


def _unauthorized(request: HttpRequest, cause: str) -> HttpResponse:
    response = explain(request, 401, "Log in first", cause)
    response["WWW-Authenticate"] = "Bearer"
    return response


def _too_large(request: HttpRequest, limit: str) -> HttpResponse:
    return explain(request, 413, "Too large", f"The request is over the limit of {limit}.")


def _refusal(request: HttpRequest) -> HttpResponse | None:
    if _size(request, SMALL_BYTES) <= SMALL_BYTES:
        return None
    view, arguments = _view_of(request)
    try:
        role = _role_of(request)
    except AuthenticationFailed as error:
        return _unauthorized(request, str(error.detail))
    if not role and request.path_info.startswith("/api/"):
        return _unauthorized(request, 'Send a token as "Authorization: Bearer TOKEN".')
    if not role and hasattr(view, "allowed_roles"):
        return _unauthorized(request, "You are logged out. Log in in another tab, then try again.")
    if not role:
        limit = max([SMALL_BYTES, *anonymous_upload_limit(view, arguments)])
        return None if _size(request, limit) <= limit else _too_large(request, f"{limit >> 10} kB")
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if hasattr(view, "max_body_bytes") and role in view.roles:
        limit = view.max_body_bytes
    if (size := _size(request, limit)) <= limit:
        return None
    while size <= DRAINED_BYTES and request.read(CHUNK):
        pass
    return _too_large(request, f"{limit >> 20} MB")


def refuse_large_bodies(get_response: Handler) -> Handler:
    """It needs the session's user, and runs before the CSRF check, which parses the body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            refusal = _refusal(request)
        except OSError:
            if UNREAD_CHUNKS not in request.META:
                raise
            refusal = explain(request, 400, "Bad request", "The body could not be read to its end.")
        return refusal or get_response(request)

    return middleware


def accept_chunked(application: Application) -> Application:
    """Django takes a body without a stated length for empty, and some tunnel programs send only such.

    Django gets an empty file, which `refuse_large_bodies` fills once it knows who is sending.
    """

    def wrapped(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        chunked = "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
        if environ.get("CONTENT_LENGTH") or not chunked:
            return application(environ, start_response)
        with tempfile.SpooledTemporaryFile(1 << 20) as body:
            environ[UNREAD_CHUNKS] = environ["wsgi.input"]
            environ |= {"CONTENT_LENGTH": str(sys.maxsize), "wsgi.input": body}
            return application(environ, start_response)

    return wrapped
