from django.urls import path

from apps.web.api.views import routes
from apps.web.routes import record_pages

from . import api as rest
from .models import AepAssessment, PowerCurve
from .views import assessments, comparison, curves

api = [
    path("comparison/", rest.Compare.as_view(), name="api-comparison"),
    *routes(power_curves=rest.PowerCurves, aep_assessments=rest.Assessments),
]
pages = [
    path("calibrations/compare/", comparison.Comparison.as_view(), name="comparison"),
    *record_pages(
        "power-curves",
        PowerCurve,
        curves.Curves,
        curves.CurvePage,
        add=curves.Upload,
        edit=curves.Edit,
        delete=curves.Delete,
        csv=curves.Export,
    ),
    *record_pages(
        "energy",
        AepAssessment,
        assessments.Assessments,
        assessments.AssessmentPage,
        add=assessments.Add,
        delete=assessments.Delete,
        csv=assessments.Export,
    ),
]
