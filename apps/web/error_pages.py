import errno
import sys

from django.core.exceptions import DisallowedHost
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def explain(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/") or request.headers.get("Accept") == "application/json":
        return JsonResponse({"detail": message}, status=status)
    # A server error may lie in the database, which the navigation needs.
    with_navigation = request if status in (403, 404, 405, 409) and hasattr(request, "user") else None
    page = render_to_string("error.html", {"title": title, "message": message}, with_navigation)
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        message = "The lab does not answer to this host name. Add it to CALIBRATION_LAB_HOSTS and restart."
        return explain(request, 400, "Unknown host name", message)
    return explain(request, 400, "Bad request", "The request could not be read. Nothing was stored.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return explain(request, 403, "Not for your role", "Your role does not include this page.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return explain(request, 404, "Not found", "There is nothing at this address that you can see.")


def wrong_method(request: HttpRequest, allowed: str) -> HttpResponse:
    message = "This address cannot be used in that way. Nothing was changed; go on from the home page."
    response = explain(request, 405, "That cannot be done", message)
    response["Allow"] = allowed
    return response


def is_full_disk(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    cause = error and error.__cause__
    return (
        getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL" or getattr(cause, "sqlstate", "") == "53100"
    )


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if is_full_disk(error):
        message = (
            "The server's disk is full, and nothing of this request was stored. "
            "Send it again once there is room."
        )
        return explain(request, 507, "The disk is full", message)
    if isinstance(error, OperationalError | InterfaceError):
        message = "The database is busy or out of reach. Send this again in a moment."
        response = explain(request, 503, "Try again", message)
        response["Retry-After"] = "5"
        return response
    message = "The server met an error and stored nothing of this request. Its log has the details."
    return explain(request, 500, "Something went wrong", message)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "This form is out of date or cookies are blocked. Go back, reload the page and send it again."
    if request.headers.get("Accept") == "application/json":  # Reloading would lose what was typed.
        message = "Your login has expired or cookies are blocked. Log in in another tab, then try again."
    return explain(request, 403, "The form has expired", message)
