from collections.abc import Collection

from apps.trends.services import refreshing

from .models import AepAssessment
from .services import assessments

refreshing.model_refreshed.add(assessments.follow_model)


@refreshing.instruments_refreshed.add
def follow_instruments(anemometer_ids: Collection[int]) -> None:
    assessments.request_again(AepAssessment.objects.filter(calibration__anemometer__in=anemometer_ids))
