"""The limit on the size of a request. A view may raise its own with `max_body_bytes`."""

import tempfile
from collections.abc import Callable, Iterable
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, resolve

from .error_pages import explain

CHUNK = 1 << 16
# A client that is still sending sees a broken connection, not the reply, unless its body is read.
DRAINED_BYTES = 256 << 20

Application = Callable[..., Iterable[bytes]]
Handler = Callable[[HttpRequest], HttpResponse]


def _limit_for(path: str) -> int:
    try:
        view = getattr(resolve(path).func, "view_class", None)
    except Resolver404:
        view = None
    return int(getattr(view, "max_body_bytes", settings.DATA_UPLOAD_MAX_MEMORY_SIZE))


def refuse_large_bodies(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        stated = request.META.get("CONTENT_LENGTH") or ""
        size = int(stated) if str(stated).isdecimal() else 0
        if size <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE or size <= (limit := _limit_for(request.path_info)):
            return get_response(request)
        while size <= DRAINED_BYTES and request.read(CHUNK):
            pass
        return explain(request, 413, "Too large", f"The request is over the limit of {limit >> 20} MB.")

    return middleware


def accept_chunked(application: Application) -> Application:
    """Django takes a body without a stated length for empty, and some tunnel programs send only such."""

    def wrapped(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        if environ.get("CONTENT_LENGTH") or "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", ""):
            return application(environ, start_response)
        limit = _limit_for(environ.get("PATH_INFO", ""))
        with tempfile.SpooledTemporaryFile(1 << 20) as body:
            while body.tell() <= limit and (chunk := environ["wsgi.input"].read(CHUNK)):
                body.write(chunk)
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(environ, start_response)

    return wrapped
