from django.urls import path

from apps.tunnels.models import Tunnel
from apps.web.api.views import routes
from apps.web.routes import record_pages

from .api import calculators
from .api import records as rest
from .models import DynamicTest
from .views import actions, overspeeding, records, series, stability

api = [
    path("anemometers/<int:pk>/dynamic-tests/", rest.Upload.as_view(), name="api-anemometers-dynamic-tests"),
    path("anemometers/<int:pk>/constants/", rest.FiveConstants.as_view(), name="api-anemometers-constants"),
    path("calculators/cup-and-vane/", calculators.CupAndVane.as_view(), name="api-cup-and-vane"),
    *calculators.ROUTES,
    *routes(dynamic_tests=rest.DynamicTests, tunnel_turbulence=rest.Turbulence),
]
pages = [
    path("dynamic-tests/add-step/", actions.AddStepTable.as_view(), name="dynamictest-add-step"),
    path("dynamic-tests/add-pulses/", actions.AddStepPulses.as_view(), name="dynamictest-add-pulses"),
    path("dynamic-tests/add-tilt/", actions.AddTilt.as_view(), name="dynamictest-add-tilt"),
    *record_pages(
        "dynamic-tests",
        DynamicTest,
        records.DynamicTests,
        records.DynamicTestPage,
        file=actions.Original,
        release=actions.Release,
        set_aside=actions.SetAside,
    ),
    *record_pages("tunnels", Tunnel, turbulence=actions.EditTurbulence),
    path("overspeeding/", overspeeding.SurfaceLayer.as_view(), name="overspeeding"),
    path("overspeeding/tunnel/", overspeeding.InTunnel.as_view(), name="overspeeding-tunnel"),
    path("overspeeding/stability/", stability.Stability.as_view(), name="overspeeding-stability"),
    path("overspeeding/spectra/", stability.Spectra.as_view(), name="overspeeding-spectra"),
    path("overspeeding/cup-and-vane/", series.CupAndVane.as_view(), name="overspeeding-series"),
]
