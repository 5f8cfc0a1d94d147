from collections.abc import Collection, Iterator

from django.urls import reverse

from apps.calibrations.models import STANDING, Calibration
from apps.core.record import Record
from apps.core.roles import Actor
from apps.instruments.models import Anemometer
from apps.trends.services import refreshing
from apps.web.panels import Section
from apps.web.values import Link
from apps.web.views.detail import page_links, page_sections

from .models import AepAssessment
from .services import assessments
from .views.assessments import Assessments

refreshing.model_refreshed.add(assessments.follow_model)


@refreshing.instruments_refreshed.add
def follow_instruments(anemometer_ids: Collection[int]) -> None:
    assessments.request_again(AepAssessment.objects.filter(calibration__anemometer__in=anemometer_ids))


@page_links.add
def assess(record: Record, user: Actor) -> Iterator[Link]:
    if user.role not in AepAssessment.writers or not isinstance(record, Anemometer | Calibration):
        return
    standing = Calibration.visible_to(user).filter(status__in=STANDING)
    own = (
        standing.filter(anemometer=record)
        if isinstance(record, Anemometer)
        else standing.filter(pk=record.pk)
    )
    if latest := own.values_list("pk", flat=True).first():
        yield Link("Assess at a site", f"{reverse('aepassessment-add')}?calibration={latest}")
    if latest and isinstance(record, Calibration):
        earlier = standing.filter(anemometer=record.anemometer_id, performed_at__lt=record.performed_at)
        before = earlier.values_list("pk", flat=True).first() or ""
        yield Link("Compare", f"{reverse('comparison')}?before={before}&after={latest}")


@page_sections.add
def assessments_of(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Anemometer):
        section = Assessments.section(user, "anemometer", record, "", order=27)
        if section.table and section.table.rows:
            yield section
