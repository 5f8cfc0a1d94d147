from django.urls import path

from .api.constants import CurrentConstantsAPIView
from .api.recall import CertificateCalibrationsAPIView, EquipmentCalibrationsAPIView
from .views import (
    anemometer,
    anemometer_model,
    calibration,
    certificate,
    customer,
    equipment,
    home,
    laboratory,
    rotor,
    run,
    search,
    tunnel,
)
from .views.recall import CertificateRecallView, EquipmentRecallView

api_urlpatterns = [
    path("current-constants/", CurrentConstantsAPIView.as_view(), name="api-current-constants"),
    path(
        "equipment/<int:pk>/calibrations/",
        EquipmentCalibrationsAPIView.as_view(),
        name="api-equipment-calibrations",
    ),
    path(
        "equipment-certificates/<int:pk>/calibrations/",
        CertificateCalibrationsAPIView.as_view(),
        name="api-equipment_certificates-calibrations",
    ),
]
urlpatterns = [
    path("", home.HomeView.as_view(), name="home"),
    path("search/", search.SearchView.as_view(), name="search"),
    path(
        "equipment/<int:pk>/calibrations/",
        EquipmentRecallView.as_view(),
        name="equipment-calibrations",
    ),
    path(
        "equipment-certificates/<int:pk>/calibrations/",
        CertificateRecallView.as_view(),
        name="equipmentcertificate-calibrations",
    ),
    path("anemometers/<int:pk>/", anemometer.AnemometerDetailView.as_view(), name="anemometer"),
    path("models/<int:pk>/", anemometer_model.AnemometerModelDetailView.as_view(), name="anemometermodel"),
    path("rotors/<int:pk>/", rotor.RotorDetailView.as_view(), name="rotor"),
    path("runs/<int:pk>/", run.RunDetailView.as_view(), name="run"),
    path("calibrations/<int:pk>/", calibration.CalibrationDetailView.as_view(), name="calibration"),
    path("certificates/<int:pk>/", certificate.CertificateDetailView.as_view(), name="certificate"),
    path("tunnels/<int:pk>/", tunnel.TunnelDetailView.as_view(), name="tunnel"),
    path("equipment/<int:pk>/", equipment.EquipmentDetailView.as_view(), name="equipment"),
    path("customers/<int:pk>/", customer.CustomerDetailView.as_view(), name="customer"),
    path("laboratory/", laboratory.LaboratoryDetailView.as_view(), name="laboratory"),
]
