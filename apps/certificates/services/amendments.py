"""Finds where corrections have left a certificate behind, and proposes the words of its amendment."""

import json
from collections.abc import Iterable
from datetime import timedelta

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.text import get_text_list

from apps.calibrations.models import Calibration, Run
from apps.calibrations.services import corrections, review
from apps.core.models import AuditEntry

from ..documents.content import Content
from ..models import Certificate, CertificateStatus
from . import comparing
from .comparing import Difference
from .freezing import content_of

RECENT = timedelta(days=30)
MOST_COMPARED = 20
LONGEST_TEXT = 2000
LONGEST_QUOTE = 200
# Leaves room for the sentences on the constants and the tables.
LONGEST_LIST_OF_VALUES = 1500


def suggested_amendment(old: Certificate, calibration: Calibration) -> dict[str, str]:
    """The change from comparing the two, and the reason from the corrections made since the old one."""
    before = old.calibration
    new = content_of(calibration, old.authorised_by, "")
    if before.slope_text == calibration.slope_text and before.offset_text == calibration.offset_text:
        sentences = ["The slope and the offset are unchanged."]
    else:
        sentences = [
            f"The slope was {before.slope_text} and is {calibration.slope_text}; "
            f"the offset was {before.offset_text} and is {calibration.offset_text}."
        ]
    if values := _new_values(comparing.differing_details(old.content, new)):
        sentences.append(values)
    if tables := comparing.differing_tables(old.content, new):
        sentences.append(f"This revision updates {get_text_list(list(tables), 'and')}.")
    if comparing.TABLES["equipment"] in tables:
        equipment = _new_equipment(new)
        if len(" ".join([*sentences, equipment])) <= LONGEST_TEXT:
            sentences.append(equipment)
    return {"change": " ".join(sentences), "reason": reasons_since(old)}


def _new_equipment(content: Content) -> str:
    names = []
    for piece in content["equipment"]:
        name = f"{piece['name']} {piece['serial_number']}".strip()
        names.append(f"{name} ({piece['certificate_number'] or 'no certificate'})")
    return f"The reference equipment is now: {', '.join(names) or 'none'}."


def suggested_words(certificate: Certificate) -> dict[str, str]:
    """For an amendment of details."""
    return {"change": _new_values(differences(certificate)), "reason": reasons_since(certificate)}


def _new_values(found: list[Difference]) -> str:
    """Never an old value, which may be another customer's. `note_news` speaks for the deviation note."""
    found = [each for each in found if each.detail != comparing.DEVIATION_NOTE]
    text = " ".join(map(_new_value, found))
    if len(text) > LONGEST_LIST_OF_VALUES:
        return f"This revision updates the {get_text_list([each.detail.name for each in found], 'and')}."
    return text


def _new_value(difference: Difference) -> str:
    name = difference.detail.name
    value = difference.new
    if value in (None, ""):
        return f"The {name} is no longer stated."
    if not isinstance(value, str):
        amount = f"{value:.6g} {difference.detail.unit}".strip()
        return f"The {name} is now {amount}."
    if len(value) > LONGEST_QUOTE:
        return f"The {name} has a new text."
    return f"The {name} is now “{', '.join(value.splitlines())}”."


def note_news(old: Certificate, new: Content) -> str:
    """What a revision says of its deviation note; empty if the note is the same."""
    before = old.content["procedure"]["deviation_note"]
    after = new["procedure"]["deviation_note"]
    if before == after:
        return ""
    if not before:
        return "A deviation note has been added."
    if not after:
        return f"The deviation note of revision {old.revision} has been removed."
    return f"The deviation note differs from that of revision {old.revision}."


def _corrections_since(certificate: Certificate) -> QuerySet[AuditEntry]:
    return corrections.made_to(certificate.calibration.run_id or 0).filter(at__gt=certificate.created_at)


def reasons_since(certificate: Certificate) -> str:
    reasons = _corrections_since(certificate).values_list("reason", flat=True)
    return " ".join(dict.fromkeys(reasons))[:LONGEST_TEXT]


def differences(certificate: Certificate) -> list[Difference]:
    """Where an amendment made now would state something else than the certificate does."""
    calibration = certificate.calibration
    content = content_of(calibration, certificate.authorised_by, calibration.deviation_note)
    return comparing.differing_details(certificate.content, content)


def corrected_details(certificate: Certificate) -> list[Difference]:
    """The differences that may show it to be wrong, without those that have merely moved on."""
    return [
        each
        for each in differences(certificate)
        if each.detail.correctable
        or (each.detail == comparing.PERFORMED_BY and _has_new_operator(certificate))
    ]


def _has_new_operator(certificate: Certificate) -> bool:
    """Another person, and not the same one under a new name."""
    changes = _corrections_since(certificate).values_list("changes", flat=True)
    return any("operator" in json.loads(each) for each in changes)


def unstated(certificate: Certificate, findings: Iterable[str]) -> list[str]:
    """A finding's first sentence names it. The rest gives details, which may have moved on."""
    note = certificate.content["procedure"]["deviation_note"]
    by_name: dict[str, str] = {}
    for finding in findings:
        by_name.setdefault(finding.partition(". ")[0].removesuffix("."), finding)
    return [finding for name, finding in by_name.items() if name not in note]


def unstated_findings(certificate: Certificate) -> list[str]:
    calibration = certificate.calibration
    return unstated(certificate, [*review.concerns(calibration), *review.doubts(calibration)])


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
    return [each for each in candidates[:MOST_COMPARED] if corrected_details(each)]
