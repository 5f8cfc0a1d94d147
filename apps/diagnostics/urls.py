from django.urls import path

from apps.calibrations.models import Run
from apps.instruments.models import AnemometerModel
from apps.web.api.views import routes
from apps.web.routes import record_pages

from . import api as rest
from .models import RotorHealth, Signal
from .views import health, signals

api = [
    path("runs/<int:pk>/signals/", rest.Upload.as_view(), name="api-runs-signals"),
    path("runs/<int:pk>/rotor-health/", rest.Health.as_view(), name="api-runs-health"),
    path("runs/<int:pk>/rotor-health/ruling/", rest.Rule.as_view(), name="api-runs-ruling"),
    path("runs/<int:pk>/rotor-health/baseline/", rest.MakeBaseline.as_view(), name="api-runs-baseline"),
    path("runs/<int:pk>/rotor-health/judge-again/", rest.JudgeAgain.as_view(), name="api-runs-judge-again"),
    *routes(signals=rest.Signals, harmonic_limits=rest.Limits),
]
pages = [
    *record_pages("runs", Run, signals=signals.Upload),
    *record_pages("models", AnemometerModel, limits=health.EditLimits),
    *record_pages(
        "signals", Signal, detail=signals.SignalPage, file=signals.Original, set_aside=signals.SetAside
    ),
    *record_pages(
        "rotor-checks",
        RotorHealth,
        health.Checks,
        health.CheckPage,
        rule=health.Rule,
        baseline=health.MakeBaseline,
        again=health.JudgeAgain,
    ),
]
