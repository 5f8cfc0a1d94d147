import gzip
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from django.contrib import messages
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.http import etag, require_safe

from apps.core import jobs
from apps.core.jobs import presence
from apps.core.models import Job
from apps.core.roles import STAFF

from .base import PageView


@require_safe
def health(request: HttpRequest) -> JsonResponse:
    try:
        has_workers = not presence.unserved_queues()
    except DatabaseError:
        return JsonResponse({"database": False, "worker": False}, status=503)
    return JsonResponse({"database": True, "worker": has_workers}, status=200 if has_workers else 503)


@cache
def _plotly_gzipped() -> bytes:
    package = find_spec("plotly")
    assert package is not None
    assert package.origin is not None
    return gzip.compress((Path(package.origin).parent / "package_data/plotly.min.js").read_bytes(), 6)


@require_safe
@etag(lambda request: f'W/"{version("plotly")}"')
def plotly_script(request: HttpRequest) -> HttpResponse:
    headers = {"Content-Type": "text/javascript", "Cache-Control": "max-age=86400", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return HttpResponse(_plotly_gzipped(), headers=headers | {"Content-Encoding": "gzip"})
    return HttpResponse(gzip.decompress(_plotly_gzipped()), headers=headers)


class JobRetryView(PageView):
    roles = STAFF

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        jobs.retry(self.user, Job.objects.filter(pk=pk))
        messages.success(request, "A worker will try it again.")
        return redirect("home")
