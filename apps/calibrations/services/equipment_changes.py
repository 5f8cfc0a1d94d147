"""Where the equipment certificates that a result names differ from today's records of the run's day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from apps.tunnels.models import EquipmentCertificate, certificate_on

from ..models import Calibration

# A page that lists many calibrations leaves their changes under this name.
PREFETCHED = "_equipment_changes"


@dataclass(frozen=True)
class Details:
    """Of an equipment certificate, as a result holds them. Days are in ISO form, which sorts."""

    certificate_number: str = ""
    calibrated_by: str = ""
    calibrated_on: str | None = None
    due_on: str | None = None

    @classmethod
    def stated_in(cls, piece: dict[str, Any]) -> "Details":
        return cls(
            piece["certificate_number"], piece["calibrated_by"], piece["calibrated_on"], piece["due_on"]
        )

    @classmethod
    def of(cls, certificate: EquipmentCertificate | None) -> "Details":
        if certificate is None:
            return cls()
        return cls(
            certificate.certificate_number,
            certificate.calibrated_by,
            certificate.calibrated_on.isoformat(),
            certificate.due_on.isoformat(),
        )

    def covers(self, calibration: Calibration) -> bool:
        return self.due_on is not None and self.due_on >= calibration.performed_on.isoformat()

    def __str__(self) -> str:
        if self.due_on is None:
            return "no certificate"
        issuer = f" by {self.calibrated_by}" if self.calibrated_by else ""
        return f"{self.certificate_number} of {self.calibrated_on}{issuer}, due {self.due_on}"


@dataclass(frozen=True)
class Change:
    piece: str
    stated: Details
    recorded: Details


def _pieces(calibration: Calibration) -> list[dict[str, Any]]:
    return calibration.setup.content["equipment"] if calibration.setup else []


def _changes_of_each(calibrations: list[Calibration]) -> Iterator[list[Change]]:
    ids = {piece["id"] for calibration in calibrations for piece in _pieces(calibration)}
    certificates = defaultdict(list)
    for certificate in EquipmentCertificate.objects.filter(equipment__in=ids):
        certificates[certificate.equipment_id].append(certificate)
    for calibration in calibrations:
        changes = []
        for piece in _pieces(calibration):
            stated = Details.stated_in(piece)
            recorded = Details.of(certificate_on(calibration.performed_on, certificates[piece["id"]]))
            if stated != recorded:
                changes.append(Change(f"{piece['name']} {piece['serial_number']}".strip(), stated, recorded))
        yield changes


def prefetch(calibrations: Iterable[Calibration]) -> None:
    listed = list(calibrations)
    for calibration, changes in zip(listed, _changes_of_each(listed), strict=True):
        setattr(calibration, PREFETCHED, changes)


def of(calibration: Calibration) -> list[Change]:
    known: list[Change] | None = getattr(calibration, PREFETCHED, None)
    return next(_changes_of_each([calibration])) if known is None else known


def cautions(calibration: Calibration) -> Iterator[str]:
    for change in of(calibration):
        yield (
            f"For {change.piece}, this result states {change.stated}. "
            f"The records now give {change.recorded}. "
            "Evaluate the run again, and approve the new result."
        )


def concerns(calibration: Calibration) -> Iterator[str]:
    """The certificate prints these. A piece that was out of date at the fit has failed a check already."""
    for change in of(calibration):
        if change.stated.covers(calibration) and not change.recorded.covers(calibration):
            yield (
                f"{change.piece} had no valid certificate on the day of the run. "
                f"The lab's corrected records give {change.recorded}."
            )
