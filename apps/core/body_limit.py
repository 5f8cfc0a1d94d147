"""One limit for the size of any request."""

import tempfile
from collections.abc import Callable, Iterable
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from .error_pages import explain

CHUNK = 1 << 16
# A client that is still sending sees a broken connection, not the reply, unless its body is read.
DRAINED_BYTES = 256 << 20

Application = Callable[..., Iterable[bytes]]
Handler = Callable[[HttpRequest], HttpResponse]


def refuse_large_bodies(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        stated = request.META.get("CONTENT_LENGTH") or ""
        size, limit = int(stated) if str(stated).isdecimal() else 0, settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if size <= limit:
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
        with tempfile.SpooledTemporaryFile(1 << 20) as body:
            while body.tell() <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE and (
                chunk := environ["wsgi.input"].read(CHUNK)
            ):
                body.write(chunk)
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(environ, start_response)

    return wrapped
