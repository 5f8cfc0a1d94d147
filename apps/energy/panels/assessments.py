"""Assessments, on the pages of instruments and calibrations."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse

from apps.calibrations.models import STANDING, Calibration
from apps.core.roles import Actor
from apps.instruments.models import Anemometer
from apps.web.panels import Panel, list_panel
from apps.web.values import Link

from ..models import AepAssessment
from ..tables import AepAssessmentTable


def _assessable(user: Actor) -> QuerySet[Calibration]:
    standing = Calibration.visible_to(user).filter(status__in=STANDING)
    return standing if user.role in AepAssessment.writers else standing.none()


def _assess_link(calibration_id: int) -> Link:
    return Link("Assess at a site", reverse("aepassessment-add", query={"calibration": calibration_id}))


def instrument_actions(anemometer: Anemometer, user: Actor) -> Iterator[Link]:
    if latest := _assessable(user).filter(anemometer=anemometer).values_list("pk", flat=True).first():
        yield _assess_link(latest)


def calibration_actions(calibration: Calibration, user: Actor) -> Iterator[Link]:
    standing = _assessable(user)
    if not standing.filter(pk=calibration.pk).exists():
        return
    yield _assess_link(calibration.pk)
    earlier = standing.filter(anemometer=calibration.anemometer_id, performed_at__lt=calibration.performed_at)
    before = earlier.values_list("pk", flat=True).first() or ""
    yield Link("Compare", reverse("comparison", query={"before": before, "after": calibration.pk}))


def assessments_of_instrument(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
    panel = list_panel(AepAssessmentTable, user, "anemometer", anemometer, lookup="calibration__anemometer")
    if panel.table and panel.table.rows:
        yield panel
