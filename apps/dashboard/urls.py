from django.urls import path

from . import recall, recall_api
from .api import CurrentConstants
from .home import Home
from .search import Search

api = [
    path("current-constants/", CurrentConstants.as_view(), name="api-current-constants"),
    path(
        "equipment/<int:pk>/calibrations/",
        recall_api.EquipmentCalibrations.as_view(),
        name="api-equipment-calibrations",
    ),
    path(
        "equipment-certificates/<int:pk>/calibrations/",
        recall_api.CertificateCalibrations.as_view(),
        name="api-equipment_certificates-calibrations",
    ),
]
pages = [
    path("", Home.as_view(), name="home"),
    path("search/", Search.as_view(), name="search"),
    path("equipment/<int:pk>/calibrations/", recall.EquipmentRecall.as_view(), name="equipment-calibrations"),
    path(
        "equipment-certificates/<int:pk>/calibrations/",
        recall.CertificateRecall.as_view(),
        name="equipmentcertificate-calibrations",
    ),
]
