from django.urls import path
from rest_framework.routers import SimpleRouter

from . import api as rest
from . import editing, views

router = SimpleRouter()
router.register("tunnels", rest.TunnelViewSet, basename="api-tunnels")
router.register("blockage-factors", rest.BlockageFactorViewSet, basename="api-blockage_factors")
router.register("budget-lines", rest.BudgetLineViewSet, basename="api-budget_lines")
router.register("equipment", rest.EquipmentViewSet, basename="api-equipment")
router.register("equipment-periods", rest.EquipmentPeriodViewSet, basename="api-equipment_periods")
router.register(
    "equipment-certificates", rest.EquipmentCertificateViewSet, basename="api-equipment_certificates"
)

api_urlpatterns = router.urls
urlpatterns = [
    path("tunnels/", views.TunnelListView.as_view(), name="tunnel-list"),
    path("tunnels/add/", views.TunnelEditView.as_view(), name="tunnel-add"),
    path("tunnels/<int:pk>/edit/", editing.TunnelChangeView.as_view(), name="tunnel-edit"),
    path("tunnels/<int:pk>/delete/", views.TunnelDeleteView.as_view(), name="tunnel-delete"),
    path("blockage-factors/add/", editing.BlockageFactorEditView.as_view(), name="blockagefactor-add"),
    path(
        "blockage-factors/<int:pk>/edit/",
        editing.BlockageFactorEditView.as_view(),
        name="blockagefactor-edit",
    ),
    path(
        "blockage-factors/<int:pk>/delete/",
        editing.BlockageFactorDeleteView.as_view(),
        name="blockagefactor-delete",
    ),
    path("budget-lines/add/", editing.BudgetLineEditView.as_view(), name="budgetline-add"),
    path("budget-lines/<int:pk>/edit/", editing.BudgetLineEditView.as_view(), name="budgetline-edit"),
    path("budget-lines/<int:pk>/delete/", editing.BudgetLineDeleteView.as_view(), name="budgetline-delete"),
    path("equipment/", views.EquipmentListView.as_view(), name="equipment-list"),
    path("equipment/add/", editing.EquipmentEditView.as_view(), name="equipment-add"),
    path("equipment/<int:pk>/edit/", editing.EquipmentEditView.as_view(), name="equipment-edit"),
    path("equipment/<int:pk>/delete/", views.EquipmentDeleteView.as_view(), name="equipment-delete"),
    path("equipment-periods/add/", editing.EquipmentPeriodEditView.as_view(), name="equipmentperiod-add"),
    path(
        "equipment-periods/<int:pk>/edit/",
        editing.EquipmentPeriodEditView.as_view(),
        name="equipmentperiod-edit",
    ),
    path(
        "equipment-periods/<int:pk>/delete/",
        editing.EquipmentPeriodDeleteView.as_view(),
        name="equipmentperiod-delete",
    ),
    path(
        "equipment-certificates/add/",
        views.EquipmentCertificateEditView.as_view(),
        name="equipmentcertificate-add",
    ),
    path(
        "equipment-certificates/<int:pk>/edit/",
        views.EquipmentCertificateEditView.as_view(),
        name="equipmentcertificate-edit",
    ),
    path(
        "equipment-certificates/<int:pk>/delete/",
        views.EquipmentCertificateDeleteView.as_view(),
        name="equipmentcertificate-delete",
    ),
]
