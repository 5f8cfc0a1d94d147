"""Replies that hand out a file."""

from django.http import FileResponse, HttpResponse
from django.utils.http import content_disposition_header

from apps.core.files import opened, safe_name
from apps.core.models import StoredFile


def download_bytes(content: bytes, name: str, media_type: str, inline: bool = False) -> HttpResponse:
    disposition = content_disposition_header(not inline, safe_name(name))
    return HttpResponse(content, content_type=media_type, headers={"Content-Disposition": disposition})


def download_original(file: StoredFile, name: str) -> FileResponse:
    kind = "application/octet-stream"
    return FileResponse(opened(file), as_attachment=True, filename=safe_name(name), content_type=kind)
