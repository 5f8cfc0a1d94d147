"""Whom to tell when a piece of equipment, or one of its certificates, proves wrong."""

from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from apps.calibrations.models import Calibration
from apps.certificates.models import Certificate
from apps.core.roles import Actor


def with_certificates(user: Actor) -> QuerySet[Any]:
    """Calibrations, each with the latest revision of its certificate."""
    latest = Certificate.objects.filter(calibration=OuterRef("pk")).order_by("-pk")
    return (
        Calibration.visible_to(user)
        .select_related("anemometer__model", "customer")
        .defer(*Calibration.bulky_fields)
        .annotate(
            certificate=Subquery(latest.values("pk")[:1]),
            certificate_number=Subquery(latest.values("number")[:1]),
            certificate_status=Subquery(latest.values("status")[:1]),
        )
    )
