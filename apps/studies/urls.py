from django.urls import path

from apps.web.api.calculators import calculator

from .api import aerodynamics as aero
from .api import geometry
from .views.aerodynamics import AerodynamicModelsView
from .views.geometry import RotorGeometryView

api_urlpatterns = [
    calculator("anemometer-factor", aero.FactorQuestion, aero.FactorAnswer, aero.anemometer_factor),
    calculator("force-ratio", aero.ForceRatioQuestion, aero.ForceRatioAnswer, aero.force_ratio),
    calculator("aerodynamic-models", aero.ModelsQuestion, aero.ModelsAnswer, aero.aerodynamic_models),
    calculator("rotor-geometry", geometry.RotorGeometry, geometry.GeometryStudy, geometry.rotor_geometry),
    path(
        "calculators/rotor-geometry/file/",
        geometry.RotorGeometryFileAPIView.as_view(),
        name="api-rotor-geometry-file",
    ),
    path("calculators/force-curve/file/", aero.ForceCurveFileAPIView.as_view(), name="api-force-curve-file"),
    path(
        "anemometer-models/<int:pk>/rotor-geometry/",
        geometry.ModelRotorGeometryAPIView.as_view(),
        name="api-anemometer_models-rotor-geometry",
    ),
    path(
        "calibrations/<int:pk>/aerodynamic-models/",
        aero.CalibrationAerodynamicsAPIView.as_view(),
        name="api-calibrations-aerodynamic-models",
    ),
]
urlpatterns = [
    path("studies/rotor-geometry/", RotorGeometryView.as_view(), name="study-geometry"),
    path("studies/aerodynamic-models/", AerodynamicModelsView.as_view(), name="study-aerodynamics"),
]
