from django.urls import path
from rest_framework.routers import SimpleRouter

from . import api
from .views import equipment, tunnels

router = SimpleRouter()
router.register("tunnels", api.TunnelViewSet, basename="api-tunnels")
router.register("blockage-factors", api.BlockageFactorViewSet, basename="api-blockage_factors")
router.register("budget-lines", api.BudgetLineViewSet, basename="api-budget_lines")
router.register("equipment", api.EquipmentViewSet, basename="api-equipment")
router.register("equipment-periods", api.EquipmentPeriodViewSet, basename="api-equipment_periods")
router.register(
    "equipment-certificates", api.EquipmentCertificateViewSet, basename="api-equipment_certificates"
)

api_urlpatterns = router.urls
urlpatterns = [
    path("tunnels/", tunnels.TunnelListView.as_view(), name="tunnel-list"),
    path("tunnels/add/", tunnels.TunnelAddView.as_view(), name="tunnel-add"),
    path("tunnels/<int:pk>/edit/", tunnels.TunnelEditView.as_view(), name="tunnel-edit"),
    path("tunnels/<int:pk>/delete/", tunnels.TunnelDeleteView.as_view(), name="tunnel-delete"),
    path("blockage-factors/add/", tunnels.BlockageFactorEditView.as_view(), name="blockagefactor-add"),
    path(
        "blockage-factors/<int:pk>/edit/",
        tunnels.BlockageFactorEditView.as_view(),
        name="blockagefactor-edit",
    ),
    path(
        "blockage-factors/<int:pk>/delete/",
        tunnels.BlockageFactorDeleteView.as_view(),
        name="blockagefactor-delete",
    ),
    path("budget-lines/add/", tunnels.BudgetLineEditView.as_view(), name="budgetline-add"),
    path("budget-lines/<int:pk>/edit/", tunnels.BudgetLineEditView.as_view(), name="budgetline-edit"),
    path("budget-lines/<int:pk>/delete/", tunnels.BudgetLineDeleteView.as_view(), name="budgetline-delete"),
    path("equipment/", equipment.EquipmentListView.as_view(), name="equipment-list"),
    path("equipment/add/", equipment.EquipmentEditView.as_view(), name="equipment-add"),
    path("equipment/<int:pk>/edit/", equipment.EquipmentEditView.as_view(), name="equipment-edit"),
    path("equipment/<int:pk>/delete/", equipment.EquipmentDeleteView.as_view(), name="equipment-delete"),
    path("equipment-periods/add/", equipment.EquipmentPeriodEditView.as_view(), name="equipmentperiod-add"),
    path(
        "equipment-periods/<int:pk>/edit/",
        equipment.EquipmentPeriodEditView.as_view(),
        name="equipmentperiod-edit",
    ),
    path(
        "equipment-periods/<int:pk>/delete/",
        equipment.EquipmentPeriodDeleteView.as_view(),
        name="equipmentperiod-delete",
    ),
    path(
        "equipment-certificates/add/",
        equipment.EquipmentCertificateEditView.as_view(),
        name="equipmentcertificate-add",
    ),
    path(
        "equipment-certificates/<int:pk>/edit/",
        equipment.EquipmentCertificateEditView.as_view(),
        name="equipmentcertificate-edit",
    ),
    path(
        "equipment-certificates/<int:pk>/delete/",
        equipment.EquipmentCertificateDeleteView.as_view(),
        name="equipmentcertificate-delete",
    ),
]
