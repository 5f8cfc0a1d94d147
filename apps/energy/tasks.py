from apps.core import jobs
from apps.core.jobs.rejudging import SOURCES, Source

from .models import AepAssessment
from .services import assessments

jobs.KINDS[assessments.ASSESS] = jobs.Kind(
    "Assessing the energy", AepAssessment, assessments.assess, assessments.fail, assessments.mark_queued
)

# An assessment may be a customer's secret, so the signatories hear of none. Each keeps its earlier figures.
SOURCES["energy"] = Source(
    "Energy assessment",
    verdicts=dict,
    request=lambda: assessments.request_again(AepAssessment.objects.all()),
    job_kinds=(),
    subjects=lambda ids: (),
)
