from django.urls import path
from rest_framework.routers import SimpleRouter

from .api import views as rest
from .views import calibrations, entry, procedures, run_actions, runs

router = SimpleRouter()
router.register("procedures", rest.ProcedureViewSet, basename="api-procedures")
router.register("runs", rest.RunViewSet, basename="api-runs")
router.register("calibrations", rest.CalibrationViewSet, basename="api-calibrations")

api_urlpatterns = router.urls
urlpatterns = [
    path("procedures/", procedures.ProcedureListView.as_view(), name="procedure-list"),
    path("procedures/<int:pk>/", procedures.ProcedureDetailView.as_view(), name="procedure"),
    path("procedures/add/", procedures.ProcedureEditView.as_view(), name="procedure-add"),
    path("procedures/<int:pk>/edit/", procedures.ProcedureEditView.as_view(), name="procedure-edit"),
    path("procedures/<int:pk>/delete/", procedures.ProcedureDeleteView.as_view(), name="procedure-delete"),
    path("calibrations/", calibrations.CalibrationListView.as_view(), name="calibration-list"),
    path(
        "calibrations/<int:pk>/reject/",
        calibrations.CalibrationRejectView.as_view(),
        name="calibration-reject",
    ),
    path(
        "calibrations/<int:pk>/stage/", calibrations.CalibrationStageView.as_view(), name="calibration-stage"
    ),
    path(
        "calibrations/<int:pk>/release/",
        calibrations.CalibrationReleaseView.as_view(),
        name="calibration-release",
    ),
    path("runs/", runs.RunListView.as_view(), name="run-list"),
    path("runs/add/", entry.RunEntryView.as_view(), name="run-add"),
    path("runs/<int:pk>/complete/", run_actions.RunCompleteView.as_view(), name="run-complete"),
    path("runs/<int:pk>/abandon/", run_actions.RunAbandonView.as_view(), name="run-abandon"),
    path("runs/<int:pk>/reevaluate/", run_actions.RunReevaluateView.as_view(), name="run-reevaluate"),
    path("runs/<int:pk>/correct/", run_actions.RunCorrectView.as_view(), name="run-correct"),
    path("runs/<int:pk>/equipment/", run_actions.RunEquipmentView.as_view(), name="run-equipment"),
    path("runs/<int:pk>/air/", run_actions.RunAirView.as_view(), name="run-air"),
    path("runs/<int:pk>/file/", runs.RunFileView.as_view(), name="run-file"),
    path("runs/<int:pk>/photo/", runs.RunPhotoView.as_view(), name="run-photo"),
    path(
        "runs/<int:pk>/points/<int:position>/", run_actions.PointCorrectView.as_view(), name="point-correct"
    ),
    path("runs/add/lookup/", entry.EntryLookupView.as_view(), name="entry-lookup"),
    path("runs/add/fit/", entry.EntryFitView.as_view(), name="entry-fit"),
    path("runs/add/read/", entry.EntryReadView.as_view(), name="entry-read"),
]
