from django.urls import path
from rest_framework.routers import SimpleRouter

from .api import doubts as doubt_routes
from .api import records, reports
from .views import doubts, events, fleet, imports, references
from .views.history import AnemometerHistoryView
from .views.settings import TrendSettingsEditView
from .views.verdict_changes import VerdictChangeListView

router = SimpleRouter()
router.register("service-events", records.ServiceEventViewSet, basename="api-service_events")
router.register(
    "reference-anemometers", records.ReferenceAnemometerViewSet, basename="api-reference_anemometers"
)
router.register("history-imports", records.HistoryImportViewSet, basename="api-history_imports")
router.register("tunnel-doubts", doubt_routes.TunnelDoubtViewSet, basename="api-tunnel_doubts")

api_urlpatterns = [
    path(
        "anemometers/<int:pk>/degradation/",
        reports.DegradationAPIView.as_view(),
        name="api-anemometers-degradation",
    ),
    path(
        "anemometers/<int:pk>/density-sensitivity/",
        reports.DensitySensitivityAPIView.as_view(),
        name="api-anemometers-density",
    ),
    path(
        "anemometer-models/<int:pk>/density-sensitivity/",
        reports.ModelDensitySensitivityAPIView.as_view(),
        name="api-anemometer_models-density",
    ),
    path(
        "anemometer-models/<int:pk>/fleet/",
        reports.ModelFleetAPIView.as_view(),
        name="api-anemometer_models-fleet",
    ),
    path(
        "tunnels/<int:pk>/control-chart/", reports.ControlChartAPIView.as_view(), name="api-tunnels-control"
    ),
    path("fleet/", reports.FleetAPIView.as_view(), name="api-fleet"),
    path("trend-settings/", records.SettingsAPIView.as_view(), name="api-trend-settings"),
    *router.urls,
]
urlpatterns = [
    path("fleet/", fleet.FleetListView.as_view(), name="fleet"),
    path("fleet/models/<int:pk>/", fleet.AnemometerModelFleetView.as_view(), name="anemometermodel-fleet"),
    path("fleet/changed-verdicts/", VerdictChangeListView.as_view(), name="verdictchange-list"),
    path("laboratory/trends/", TrendSettingsEditView.as_view(), name="trend-settings"),
    path("anemometers/<int:pk>/history/", AnemometerHistoryView.as_view(), name="anemometer-history"),
    path("events/", events.ServiceEventListView.as_view(), name="serviceevent-list"),
    path("events/add/", events.ServiceEventEditView.as_view(), name="serviceevent-add"),
    path("events/<int:pk>/edit/", events.ServiceEventEditView.as_view(), name="serviceevent-edit"),
    path("events/<int:pk>/delete/", events.ServiceEventDeleteView.as_view(), name="serviceevent-delete"),
    path(
        "tunnels/references/add/",
        references.ReferenceAnemometerEditView.as_view(),
        name="referenceanemometer-add",
    ),
    path(
        "tunnels/references/<int:pk>/edit/",
        references.ReferenceAnemometerEditView.as_view(),
        name="referenceanemometer-edit",
    ),
    path(
        "tunnels/references/<int:pk>/delete/",
        references.ReferenceAnemometerDeleteView.as_view(),
        name="referenceanemometer-delete",
    ),
    path("tunnels/doubts/", doubts.TunnelDoubtListView.as_view(), name="tunneldoubt-list"),
    path("tunnels/doubts/<int:pk>/", doubts.TunnelDoubtDetailView.as_view(), name="tunneldoubt"),
    path("tunnels/doubts/<int:pk>/clear/", doubts.TunnelDoubtClearView.as_view(), name="tunneldoubt-clear"),
    path(
        "tunnels/doubts/<int:pk>/certificates/",
        doubts.TunnelDoubtCertificatesView.as_view(),
        name="tunneldoubt-certificates",
    ),
    path("calibrations/imports/", imports.HistoryImportListView.as_view(), name="historyimport-list"),
    path("calibrations/imports/<int:pk>/", imports.HistoryImportDetailView.as_view(), name="historyimport"),
    path("calibrations/imports/add/", imports.HistoryImportAddView.as_view(), name="historyimport-add"),
    path(
        "calibrations/imports/<int:pk>/confirm/",
        imports.HistoryImportConfirmView.as_view(),
        name="historyimport-confirm",
    ),
    path(
        "calibrations/imports/<int:pk>/release/",
        imports.HistoryImportReleaseView.as_view(),
        name="historyimport-release",
    ),
    path(
        "calibrations/imports/<int:pk>/reject/",
        imports.HistoryImportRejectView.as_view(),
        name="historyimport-reject",
    ),
    path(
        "calibrations/imports/<int:pk>/file/",
        imports.HistoryImportFileView.as_view(),
        name="historyimport-file",
    ),
]
