from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from apps.core.body_limit import Handler

from .models import Laboratory


def laboratory_time(get_response: Handler) -> Handler:
    """Times are shown, and read where they name no zone, in the lab's time zone."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            zone = Laboratory.objects.values_list("time_zone", flat=True).first()
        except DatabaseError:
            if request.path != "/health/":
                raise
            zone = None
        with timezone.override(zone):
            return get_response(request)

    return middleware
