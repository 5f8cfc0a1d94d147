from typing import Any

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from apps.web.error_pages import explain
from apps.web.middleware.body_limit import Handler

from .models import Laboratory, User
from .services import second_factor

OPEN_WITHOUT_SECOND_FACTOR = ("second-factor", "logout", "set-password", "verify", "health")


def laboratory_time(get_response: Handler) -> Handler:
    """Times are shown, and read where they name no zone, in the lab's time zone."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            zone = Laboratory.current().time_zone
        except DatabaseError:
            if request.path != "/health/":
                raise
            zone = None
        with timezone.override(zone):
            return get_response(request)

    return middleware


class RequireSecondFactor(MiddlewareMixin):
    """Holds for sessions that were open before the admin required it, too."""

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        route = request.resolver_match
        if request.path_info.startswith("/api/") or (route and route.url_name in OPEN_WITHOUT_SECOND_FACTOR):
            return None
        user = request.user
        if not isinstance(user, User) or user.has_second_factor or not second_factor.is_required_of(user):
            return None
        if request.headers.get("Accept") == "application/json":
            cause = "The lab now requires a second factor. Set it up in another tab, then try again."
            return explain(request, 403, "", cause)
        return redirect("second-factor")
