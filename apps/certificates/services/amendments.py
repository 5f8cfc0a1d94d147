"""Finds where corrections have left a certificate behind, and proposes the words of its amendment."""

from datetime import timedelta
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from apps.calibrations.models import Calibration, Run
from apps.calibrations.services import corrections
from apps.core import audit
from apps.core.models import AuditEntry

from ..models import Certificate, CertificateStatus
from .freezing import content_of

RECENT, MOST_COMPARED = timedelta(days=30), 20
AMENDABLE = ("received_on", "performed_by", "laboratory", "customer", "item", "procedure", "tunnel")
PARTS = {
    "calibrated_on": "the date of calibration",
    "received_on": "the date of receipt",
    "performed_by": "who performed it",
    "laboratory": "the laboratory's details",
    "customer": "the customer's details",
    "item": "the details of the anemometer or its rotor",
    "procedure": "the procedure or its checks",
    "tunnel": "the tunnel or the mounting",
    "ambient": "the ambient conditions",
    "points": "the table of points",
    "equipment": "the reference equipment",
}


def suggested_amendment(old: Certificate, calibration: Calibration) -> dict[str, str]:
    """The change from comparing the two, and the reason from the corrections made since the old one."""
    before, sentences = old.calibration, []
    new: Any = content_of(calibration, old.authorised_by, before.deviation_note)
    if (before.slope_text, before.offset_text) == (calibration.slope_text, calibration.offset_text):
        sentences.append("The slope and the offset are unchanged.")
    else:
        sentences.append(
            f"The slope was {before.slope_text} and is {calibration.slope_text}; "
            f"the offset was {before.offset_text} and is {calibration.offset_text}."
        )
    if changed := [
        name for part, name in PARTS.items() if audit.digest(new[part]) != audit.digest(old.content[part])
    ]:
        sentences.append(f"Changed: {'; '.join(changed)}.")
    return {"change": " ".join(sentences), "reason": _reasons_since(old)}


def _reasons_since(certificate: Certificate) -> str:
    entries = corrections.made_to(certificate.calibration.run_id or 0).filter(at__gt=certificate.created_at)
    return " ".join(dict.fromkeys(entries.values_list("reason", flat=True)))[:2000]


def suggested_words(certificate: Certificate) -> dict[str, str]:
    """For an amendment of details. It names the fields alone, as an old value may be another customer's."""
    fields = "; ".join(each["field"].lower() for each in differences(certificate))
    return {"change": fields and f"Changed: {fields}.", "reason": _reasons_since(certificate)}


def _leaves(value: Any, path: tuple[str, ...] = ()) -> dict[tuple[str, ...], Any]:
    if not isinstance(value, dict):
        return {path: value}
    return {
        leaf: item for name, inner in value.items() for leaf, item in _leaves(inner, (*path, name)).items()
    }


def _label(path: tuple[str, ...]) -> str:
    words = ", ".join("anemometer" if name == "item" else name for name in path)
    return words.removesuffix("_mm").removesuffix("_m2").replace("_", " ").capitalize()


def differences(certificate: Certificate) -> list[dict[str, Any]]:
    """Where an amendment made now would state something else than the certificate does."""
    calibration = certificate.calibration
    content: Any = content_of(calibration, certificate.authorised_by, calibration.deviation_note)
    then, now = (_leaves({part: each[part] for part in AMENDABLE}) for each in (certificate.content, content))
    return [
        {"field": _label(path), "old": then.get(path), "new": now.get(path)}
        for path in then | now
        if then.get(path) != now.get(path)
    ]


def outdated(certificates: QuerySet[Certificate]) -> list[Certificate]:
    """Those in force that a recent correction of their run's details has left behind."""
    recent = AuditEntry.objects.filter(action="corrected", at__gt=timezone.now() - RECENT).order_by("-at")
    corrected = recent.filter(object_type=Run._meta.label_lower).values_list("object_id", flat=True)
    since = corrections.made_to(OuterRef("calibration__run")).filter(at__gt=OuterRef("created_at"))
    # With new readings, the new result awaits review, and its approval amends the certificate.
    candidates = certificates.filter(
        Exists(since),
        calibration__current_for__in=list(corrected[:500]),
        status=CertificateStatus.ISSUED,
        replaced_by=None,
    )
    return [each for each in candidates[:MOST_COMPARED] if differences(each)]
