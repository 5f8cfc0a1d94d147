"""A certificate's files: drafts, downloads and archives."""

import tempfile
import zipfile
from typing import IO, TYPE_CHECKING

from django.conf import settings
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse

from apps.accounts.models import Laboratory, User
from apps.calibrations.models import Calibration
from apps.calibrations.services import review
from apps.core import files
from apps.core.errors import Conflict, TooLarge
from apps.core.models import StoredFile
from apps.web.downloads import download_bytes

from ..documents.content import Content
from ..documents.errors import RenderError
from ..documents.formats import FORMATS, file_name
from ..models import IN_FORCE, Certificate, CertificateStatus
from . import issuing
from .amendments import suggested_amendment
from .freezing import content_of

if TYPE_CHECKING:
    from ..documents.bundle import Assets

MAX_IN_ARCHIVE = 1000


def assets(logo: StoredFile | None, photo: StoredFile | None) -> "Assets":
    from ..documents.bundle import Assets

    return Assets(
        files.read(logo) if logo else None, files.read(photo) if photo else None, settings.FONTS_FOLDER
    )


def draft(
    user: User,
    calibration: Calibration,
    deviation_note: str = "",
    mounting_diameter_mm: float | None = None,
    change: str = "",
    reason: str = "",
) -> HttpResponse:
    for guard in (review.awaits_review, review.has_uncertainties):
        for refusal in guard(calibration, user) or ():
            raise refusal
    assert calibration.run is not None
    content = content_of(calibration, user, deviation_note)
    content["tunnel"]["mounting_diameter_mm"] = mounting_diameter_mm or calibration.run.mounting_diameter_mm
    if old := issuing.in_force_for(calibration):
        suggested = suggested_amendment(old, calibration)
        content["revision"] = old.revision + 1
        content["amendment"] = issuing.amendment_of(
            old, content, change or suggested["change"], reason or suggested["reason"]
        )
    return _as_draft(content, calibration.run.photo)


def draft_of_amendment(
    user: User,
    certificate: Certificate,
    change: str = "",
    reason: str = "",
    deviation_note: str | None = None,
) -> HttpResponse:
    calibration = certificate.calibration
    assert calibration.run is not None
    note = calibration.deviation_note if deviation_note is None else deviation_note
    content = content_of(calibration, user, note)
    content["revision"] = certificate.revision + 1
    content["amendment"] = issuing.amendment_of(certificate, content, change or "…", reason or "…")
    return _as_draft(content, calibration.run.photo)


def _as_draft(content: Content, photo: StoredFile | None) -> HttpResponse:
    from ..documents.bundle import draft_pdf

    try:
        pdf = draft_pdf(content, assets(Laboratory.current().logo, photo))
    except RenderError as error:
        raise Conflict(str(error)) from None
    return download_bytes(pdf, "draft.pdf", "application/pdf", inline=True)


def available(certificate: Certificate) -> list[str]:
    return [key for key in FORMATS if certificate.serializable_value(key)]


def _name_of(certificate: Certificate, key: str) -> str:
    """The bytes never change, so the name alone can show that a saved file is no longer in force."""
    mark = "" if certificate.status in IN_FORCE else certificate.status
    return file_name(certificate.number, certificate.revision, key, mark)


def download(certificate: Certificate, key: str) -> HttpResponse:
    if key not in available(certificate):
        if certificate.status == CertificateStatus.PENDING:
            raise Conflict(f"{certificate} is still being issued. Try again in a moment.")
        raise Conflict(certificate.refusals.get(key, f"{certificate} was withdrawn before it was issued."))
    name = _name_of(certificate, key)
    return download_bytes(files.read(getattr(certificate, key)), name, FORMATS[key].media_type)


def archive(certificates: QuerySet[Certificate]) -> FileResponse:
    """Every format of each. Those no longer in force lie in a folder named after their status."""
    chosen = list(
        certificates.filter(pdf__isnull=False).select_related(*FORMATS).defer("content")[: MAX_IN_ARCHIVE + 1]
    )
    if not chosen:
        raise Conflict("No issued certificate matches.")
    if len(chosen) > MAX_IN_ARCHIVE:
        raise TooLarge(
            f"A ZIP holds at most {MAX_IN_ARCHIVE} certificates. Narrow the list, for instance by date."
        )
    spool: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    with zipfile.ZipFile(spool, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
        for certificate in chosen:
            folder = "" if certificate.status == CertificateStatus.ISSUED else f"{certificate.status}/"
            for key in available(certificate):
                name = _name_of(certificate, key)
                zipped.writestr(folder + name, files.read(getattr(certificate, key)))
    spool.seek(0)
    return FileResponse(spool, as_attachment=True, filename="certificates.zip")
