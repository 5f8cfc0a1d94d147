"""Proposes the words of the amendment that a corrected run leads to."""

from typing import Any

from apps.calibrations.models import Calibration
from apps.core import audit
from apps.core.models import AuditEntry

from ..models import Certificate
from .freezing import content_of

CORRECTIONS = ("corrected", "excluded", "restored", "re-evaluated")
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
    assert calibration.run is not None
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
    entries = AuditEntry.objects.filter(
        page=audit.key_of(calibration.run), at__gt=old.created_at, action__in=CORRECTIONS
    )
    reasons = dict.fromkeys(entries.order_by("sequence").values_list("reason", flat=True))
    return {"change": " ".join(sentences), "reason": " ".join(reasons)[:2000]}


def _leaves(value: Any, path: tuple[str, ...] = ()) -> dict[tuple[str, ...], Any]:
    if not isinstance(value, dict):
        return {path: value}
    return {
        leaf: item for name, inner in value.items() for leaf, item in _leaves(inner, (*path, name)).items()
    }


def differences(certificate: Certificate) -> list[dict[str, Any]]:
    """Where an amendment made now would state something else than the certificate does."""
    calibration = certificate.calibration
    content: Any = content_of(calibration, certificate.authorised_by, calibration.deviation_note)
    then, now = (_leaves({part: each[part] for part in AMENDABLE}) for each in (certificate.content, content))
    return [
        {"field": ", ".join(path).replace("_", " ").capitalize(), "old": then.get(path), "new": now.get(path)}
        for path in then | now
        if then.get(path) != now.get(path)
    ]
