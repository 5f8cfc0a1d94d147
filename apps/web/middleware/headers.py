import re

from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed, HttpResponsePermanentRedirect
from django.middleware.common import CommonMiddleware

from ..error_pages import explain, wrong_method
from .body_limit import Handler

# Plotly needs inline styles, and data: and blob: pictures for its downloads.
POLICY = (
    "default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def protective_headers(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if re.search("%00|\x00", request.META.get("QUERY_STRING", "")) or "\x00" in request.path:
            response = explain(request, 400, "Bad address", "The address holds a NUL character.")
        else:
            response = get_response(request)
        if isinstance(response, HttpResponseNotAllowed):
            response = wrong_method(request, response["Allow"])
        if response.get("Content-Type", "").startswith("text/html"):
            response.setdefault("Content-Security-Policy", POLICY)
        response.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


class RedirectKeepingTheBody(HttpResponsePermanentRedirect):
    status_code = 308


class AppendSlash(CommonMiddleware):
    """After a 301, clients turn a POST into a GET, so a run would be lost with a 200."""

    response_redirect_class = RedirectKeepingTheBody
