from django.urls import path

from apps.instruments.models import Anemometer
from apps.web.api.views import routes
from apps.web.routes import record_pages

from . import forms
from .api import doubts as doubt_routes
from .api import records, reports
from .models import HistoryImport, ReferenceAnemometer, ServiceEvent, TunnelDoubt
from .views import doubts, events, fleet, imports, instrument

api = [
    path(
        "anemometers/<int:pk>/degradation/", reports.Degradation.as_view(), name="api-anemometers-degradation"
    ),
    path(
        "anemometers/<int:pk>/density-sensitivity/",
        reports.DensitySensitivity.as_view(),
        name="api-anemometers-density",
    ),
    path(
        "anemometer-models/<int:pk>/density-sensitivity/",
        reports.ModelDensitySensitivity.as_view(),
        name="api-anemometer_models-density",
    ),
    path(
        "anemometer-models/<int:pk>/fleet/", reports.ModelFleet.as_view(), name="api-anemometer_models-fleet"
    ),
    path("tunnels/<int:pk>/control-chart/", reports.ControlChart.as_view(), name="api-tunnels-control"),
    path("fleet/", reports.Fleet.as_view(), name="api-fleet"),
    path("trend-settings/", records.Settings.as_view(), name="api-trend-settings"),
    *routes(
        service_events=records.ServiceEvents,
        reference_anemometers=records.ReferenceAnemometers,
        history_imports=records.HistoryImports,
        tunnel_doubts=doubt_routes.TunnelDoubts,
    ),
]
pages = [
    path("fleet/", fleet.Fleet.as_view(), name="fleet"),
    path("fleet/models/<int:pk>/", fleet.ModelFleet.as_view(), name="anemometermodel-fleet"),
    path("laboratory/trends/", events.EditSettings.as_view(), name="trend-settings"),
    *record_pages("anemometers", Anemometer, history=instrument.HistoryExport),
    *record_pages(
        "events",
        ServiceEvent,
        events.Events,
        form=forms.EventForm,
        add=events.EditEvent,
        edit=events.EditEvent,
    ),
    *record_pages("tunnels/references", ReferenceAnemometer, form=forms.ReferenceForm),
    *record_pages(
        "tunnels/doubts",
        TunnelDoubt,
        doubts.Doubts,
        doubts.DoubtPage,
        clear=doubts.Clear,
        certificates=doubts.CertificatesExport,
    ),
    *record_pages(
        "calibrations/imports",
        HistoryImport,
        imports.Imports,
        imports.ImportPage,
        add=imports.Upload,
        confirm=imports.Confirm,
        release=imports.Release,
        reject=imports.Reject,
        file=imports.Original,
    ),
]
