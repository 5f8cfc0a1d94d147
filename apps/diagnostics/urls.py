from django.urls import path
from rest_framework.routers import SimpleRouter

from .api import views as rest
from .views import checks, signals

router = SimpleRouter()
router.register("signals", rest.SignalViewSet, basename="api-signals")
router.register("harmonic-limits", rest.HarmonicLimitsViewSet, basename="api-harmonic_limits")

api_urlpatterns = [
    path("runs/<int:pk>/signals/", rest.RunSignalsAPIView.as_view(), name="api-runs-signals"),
    path("runs/<int:pk>/rotor-health/", rest.RunHealthAPIView.as_view(), name="api-runs-health"),
    path("runs/<int:pk>/rotor-health/ruling/", rest.RunRulingAPIView.as_view(), name="api-runs-ruling"),
    path("runs/<int:pk>/rotor-health/baseline/", rest.RunBaselineAPIView.as_view(), name="api-runs-baseline"),
    path(
        "runs/<int:pk>/rotor-health/judge-again/",
        rest.RunJudgeAgainAPIView.as_view(),
        name="api-runs-judge-again",
    ),
    *router.urls,
]
urlpatterns = [
    path("runs/<int:pk>/signals/", signals.RunSignalsView.as_view(), name="run-signals"),
    path(
        "models/<int:pk>/limits/", checks.AnemometerModelLimitsView.as_view(), name="anemometermodel-limits"
    ),
    path("signals/<int:pk>/", signals.SignalDetailView.as_view(), name="signal"),
    path("signals/<int:pk>/file/", signals.SignalFileView.as_view(), name="signal-file"),
    path("signals/<int:pk>/read-again/", signals.SignalReadAgainView.as_view(), name="signal-read-again"),
    path("signals/<int:pk>/set-aside/", signals.SignalSetAsideView.as_view(), name="signal-set-aside"),
    path("rotor-checks/", checks.RotorHealthListView.as_view(), name="rotorhealth-list"),
    path("rotor-checks/<int:pk>/", checks.RotorHealthDetailView.as_view(), name="rotorhealth"),
    path("rotor-checks/<int:pk>/rule/", checks.RotorHealthRuleView.as_view(), name="rotorhealth-rule"),
    path(
        "rotor-checks/<int:pk>/baseline/",
        checks.RotorHealthBaselineView.as_view(),
        name="rotorhealth-baseline",
    ),
    path(
        "rotor-checks/<int:pk>/again/", checks.RotorHealthJudgeAgainView.as_view(), name="rotorhealth-again"
    ),
]
