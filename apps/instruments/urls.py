from django.urls import path
from rest_framework.routers import SimpleRouter

from . import api, views

router = SimpleRouter()
router.register("anemometer-models", api.AnemometerModelViewSet, basename="api-anemometer_models")
router.register("anemometers", api.AnemometerViewSet, basename="api-anemometers")
router.register("rotors", api.RotorViewSet, basename="api-rotors")

api_urlpatterns = router.urls
urlpatterns = [
    path("models/", views.AnemometerModelListView.as_view(), name="anemometermodel-list"),
    path("models/add/", views.AnemometerModelEditView.as_view(), name="anemometermodel-add"),
    path("models/<int:pk>/edit/", views.AnemometerModelEditView.as_view(), name="anemometermodel-edit"),
    path("models/<int:pk>/delete/", views.AnemometerModelDeleteView.as_view(), name="anemometermodel-delete"),
    path("rotors/", views.RotorListView.as_view(), name="rotor-list"),
    path("rotors/add/", views.RotorEditView.as_view(), name="rotor-add"),
    path("rotors/<int:pk>/edit/", views.RotorEditView.as_view(), name="rotor-edit"),
    path("rotors/<int:pk>/delete/", views.RotorDeleteView.as_view(), name="rotor-delete"),
    path("anemometers/", views.AnemometerListView.as_view(), name="anemometer-list"),
    path("anemometers/add/", views.AnemometerEditView.as_view(), name="anemometer-add"),
    path("anemometers/<int:pk>/edit/", views.AnemometerEditView.as_view(), name="anemometer-edit"),
    path("anemometers/<int:pk>/delete/", views.AnemometerDeleteView.as_view(), name="anemometer-delete"),
    path("anemometers/<int:pk>/merge/", views.AnemometerMergeView.as_view(), name="anemometer-merge"),
]
