from apps.core.pages.forms import record_form

from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, Tunnel

TUNNEL_FIELDS = (
    *("name", "location", "test_section_area_m2"),
    *("calibration_factor", "blockage_factor", "pitot_head_coefficient"),
    *("uncertainty_floor_mps", "uncertainty_floor_percent"),
)
BLOCKAGE_FIELDS = ("tunnel", "model", "blockage_factor")
BUDGET_FIELDS = ("tunnel", "source", "quantity", "value", "relative", "distribution")
EQUIPMENT_FIELDS = ("tunnel", "name", "serial_number", "in_service")
CERTIFICATE_FIELDS = ("equipment", "certificate_number", "calibrated_by", "calibrated_on", "due_on")

TunnelForm = record_form(Tunnel, *TUNNEL_FIELDS)
BlockageFactorForm = record_form(BlockageFactor, *BLOCKAGE_FIELDS)
BudgetLineForm = record_form(BudgetLine, *BUDGET_FIELDS)
EquipmentForm = record_form(Equipment, *EQUIPMENT_FIELDS)
EquipmentCertificateForm = record_form(EquipmentCertificate, *CERTIFICATE_FIELDS)
