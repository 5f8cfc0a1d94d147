from apps.web.api.views import routes
from apps.web.routes import record_pages

from . import api as rest
from . import editing, forms, views
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, EquipmentPeriod, Tunnel

api = routes(
    tunnels=rest.Tunnels,
    blockage_factors=rest.BlockageFactors,
    budget_lines=rest.BudgetLines,
    equipment=rest.ReferenceEquipment,
    equipment_periods=rest.EquipmentPeriods,
    equipment_certificates=rest.EquipmentCertificates,
)
pages = [
    *record_pages(
        "tunnels", Tunnel, views.Tunnels, views.TunnelPage, forms.TunnelForm, edit=editing.EditTunnel
    ),
    *record_pages(
        "blockage-factors",
        BlockageFactor,
        add=editing.EditBlockageFactor,
        edit=editing.EditBlockageFactor,
        delete=editing.DeleteBlockageFactor,
    ),
    *record_pages(
        "budget-lines",
        BudgetLine,
        add=editing.EditBudgetLine,
        edit=editing.EditBudgetLine,
        delete=editing.DeleteBudgetLine,
    ),
    *record_pages(
        "equipment",
        Equipment,
        views.EquipmentList,
        views.EquipmentPage,
        forms.EquipmentForm,
        add=editing.EditEquipment,
        edit=editing.EditEquipment,
    ),
    *record_pages(
        "equipment-periods",
        EquipmentPeriod,
        form=forms.EquipmentPeriodForm,
        add=editing.EditEquipmentPeriod,
        edit=editing.EditEquipmentPeriod,
    ),
    *record_pages("equipment-certificates", EquipmentCertificate, form=forms.EquipmentCertificateForm),
]
