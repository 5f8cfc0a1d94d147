from apps.core.api.views import routes
from apps.core.pages.routes import record_pages

from . import api as rest
from . import forms, views
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, Tunnel

api = routes(
    tunnels=rest.Tunnels,
    blockage_factors=rest.BlockageFactors,
    budget_lines=rest.BudgetLines,
    equipment=rest.ReferenceEquipment,
    equipment_certificates=rest.EquipmentCertificates,
)
pages = [
    *record_pages("tunnels", Tunnel, views.Tunnels, views.TunnelPage, forms.TunnelForm),
    *record_pages("blockage-factors", BlockageFactor, form=forms.BlockageFactorForm),
    *record_pages("budget-lines", BudgetLine, form=forms.BudgetLineForm),
    *record_pages("equipment", Equipment, views.EquipmentList, views.EquipmentPage, forms.EquipmentForm),
    *record_pages("equipment-certificates", EquipmentCertificate, form=forms.EquipmentCertificateForm),
]
