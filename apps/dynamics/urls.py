from django.urls import path
from rest_framework.routers import SimpleRouter

from .api import calculators
from .api import records as rest
from .views import actions, overspeeding, records, series, stability

router = SimpleRouter()
router.register("dynamic-tests", rest.DynamicTestViewSet, basename="api-dynamic_tests")
router.register("tunnel-turbulence", rest.TunnelTurbulenceViewSet, basename="api-tunnel_turbulence")

api_urlpatterns = [
    path(
        "anemometers/<int:pk>/dynamic-tests/",
        rest.DynamicTestUploadAPIView.as_view(),
        name="api-anemometers-dynamic-tests",
    ),
    path(
        "anemometers/<int:pk>/constants/",
        rest.FiveConstantsAPIView.as_view(),
        name="api-anemometers-constants",
    ),
    path("calculators/cup-and-vane/", calculators.CupAndVaneAPIView.as_view(), name="api-cup-and-vane"),
    *calculators.ROUTES,
    *router.urls,
]
urlpatterns = [
    path("dynamic-tests/add-step/", actions.StepTableAddView.as_view(), name="dynamictest-add-step"),
    path("dynamic-tests/add-pulses/", actions.StepPulsesAddView.as_view(), name="dynamictest-add-pulses"),
    path("dynamic-tests/add-tilt/", actions.TiltTestAddView.as_view(), name="dynamictest-add-tilt"),
    path("dynamic-tests/", records.DynamicTestListView.as_view(), name="dynamictest-list"),
    path("dynamic-tests/<int:pk>/", records.DynamicTestDetailView.as_view(), name="dynamictest"),
    path("dynamic-tests/<int:pk>/file/", actions.DynamicTestFileView.as_view(), name="dynamictest-file"),
    path(
        "dynamic-tests/<int:pk>/release/",
        actions.DynamicTestReleaseView.as_view(),
        name="dynamictest-release",
    ),
    path(
        "dynamic-tests/<int:pk>/set-aside/",
        actions.DynamicTestSetAsideView.as_view(),
        name="dynamictest-set-aside",
    ),
    path("tunnels/<int:pk>/turbulence/", actions.TunnelTurbulenceView.as_view(), name="tunnel-turbulence"),
    path("overspeeding/", overspeeding.OverspeedingSurfaceLayerView.as_view(), name="overspeeding"),
    path("overspeeding/tunnel/", overspeeding.OverspeedingTunnelView.as_view(), name="overspeeding-tunnel"),
    path(
        "overspeeding/stability/",
        stability.OverspeedingStabilityView.as_view(),
        name="overspeeding-stability",
    ),
    path("overspeeding/spectra/", stability.OverspeedingSpectraView.as_view(), name="overspeeding-spectra"),
    path("overspeeding/cup-and-vane/", series.OverspeedingSeriesView.as_view(), name="overspeeding-series"),
]
