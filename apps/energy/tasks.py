from apps.core import jobs

from .models import AepAssessment
from .services import assessments

jobs.KINDS[assessments.ASSESS] = jobs.Kind(
    "Assessing the energy", AepAssessment, assessments.assess, assessments.fail, assessments.mark_queued
)
