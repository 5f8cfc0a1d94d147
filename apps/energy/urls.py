from django.urls import path
from rest_framework.routers import SimpleRouter

from .api.assessments import AepAssessmentViewSet
from .api.comparison import ComparisonAPIView
from .api.curves import PowerCurveViewSet
from .views import assessments, comparison, curves

router = SimpleRouter()
router.register("power-curves", PowerCurveViewSet, basename="api-power_curves")
router.register("aep-assessments", AepAssessmentViewSet, basename="api-aep_assessments")

api_urlpatterns = [
    path("comparison/", ComparisonAPIView.as_view(), name="api-comparison"),
    *router.urls,
]
urlpatterns = [
    path("calibrations/compare/", comparison.ComparisonView.as_view(), name="comparison"),
    path("power-curves/", curves.PowerCurveListView.as_view(), name="powercurve-list"),
    path("power-curves/<int:pk>/", curves.PowerCurveDetailView.as_view(), name="powercurve"),
    path("power-curves/add/", curves.PowerCurveAddView.as_view(), name="powercurve-add"),
    path("power-curves/<int:pk>/edit/", curves.PowerCurveEditView.as_view(), name="powercurve-edit"),
    path("power-curves/<int:pk>/delete/", curves.PowerCurveDeleteView.as_view(), name="powercurve-delete"),
    path("power-curves/<int:pk>/csv/", curves.PowerCurveCsvView.as_view(), name="powercurve-csv"),
    path("energy/", assessments.AepAssessmentListView.as_view(), name="aepassessment-list"),
    path("energy/<int:pk>/", assessments.AepAssessmentDetailView.as_view(), name="aepassessment"),
    path("energy/add/", assessments.AepAssessmentAddView.as_view(), name="aepassessment-add"),
    path(
        "energy/<int:pk>/delete/", assessments.AepAssessmentDeleteView.as_view(), name="aepassessment-delete"
    ),
    path("energy/<int:pk>/csv/", assessments.AepAssessmentCsvView.as_view(), name="aepassessment-csv"),
]
