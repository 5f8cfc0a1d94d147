from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.web.forms.audience import Audience
from apps.web.forms.base import Form, RecordForm
from apps.web.forms.fields import NumberField, long_text

from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, EquipmentPeriod, Tunnel
from .services import factors

TUNNEL_FIELDS = ("name", "location", "test_section_area_m2", *factors.OF_A_TUNNEL)
BLOCKAGE_FIELDS = ("tunnel", "model", "blockage_factor")
BUDGET_FIELDS = ("tunnel", "source", "quantity", "value", "relative", "distribution")
DAY_FIELDS = ("in_service_from", "in_service_until")
EQUIPMENT_FIELDS = ("tunnel", "name", "serial_number", "in_service", *DAY_FIELDS)
PERIOD_FIELDS = ("equipment", "tunnel", *DAY_FIELDS)
CERTIFICATE_FIELDS = ("equipment", "certificate_number", "calibrated_by", "calibrated_on", "due_on")


def _reason(needed_when: str) -> forms.CharField:
    help_text = f"Needed when {needed_when}. It goes into the audit trail, with your name."
    return long_text("Reason", required=False, help_text=help_text)


class TwinAwareForm(RecordForm):
    """Asks before it adds a record that looks like a stored one."""

    def confirm_twin(self, message: str) -> None:
        self.fields["add_twin"] = forms.BooleanField(label="Add a second one on purpose", required=False)
        if not self["add_twin"].value():
            raise ValidationError(f"{message} To add a second one, tick the box below and save again.")


class TunnelForm(RecordForm):
    reason = _reason("a factor, a floor or the time scale changes")

    audiences = {"location": Audience.CERTIFICATE, "reason": Audience.LAB}

    class Meta(RecordForm.Meta):
        model = Tunnel
        fields = TUNNEL_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        area = self.fields["test_section_area_m2"]
        assert isinstance(area, NumberField)
        area.plausible = (0, 999)  # So that "1.225" needs no question.
        if self.instance.pk is None:
            del self.fields["reason"]


class BlockageFactorForm(RecordForm):
    reason = _reason("the factor that this model's runs get changes")

    audiences = {"reason": Audience.LAB}

    class Meta(RecordForm.Meta):
        model = BlockageFactor
        fields = BLOCKAGE_FIELDS


class BudgetLineForm(TwinAwareForm):
    reason = _reason("a stored line changes in more than its name")

    audiences = {"source": Audience.CUSTOMER, "reason": Audience.LAB}

    class Meta(RecordForm.Meta):
        model = BudgetLine
        fields = BUDGET_FIELDS
        help_texts = {"quantity": "A line on an output counts only for instruments with that kind of output."}


class RemovalForm(Form):
    reason = _reason("the tunnel has runs")

    audiences = {"reason": Audience.LAB}


class EquipmentForm(TwinAwareForm):
    audiences = {"name": Audience.CERTIFICATE}

    class Meta(RecordForm.Meta):
        model = Equipment
        fields = EQUIPMENT_FIELDS
        help_texts = {
            "in_service": "Switching this takes effect now, and sets the days below.",
            "in_service_from": "The first day on which runs rely on it. Left empty, a piece that "
            "replaces another starts where that one ends, and any other counts for all earlier days.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["in_service"] = self.instance.in_service_today
            self.fields["tunnel"].help_text = "After a move, its days in the old tunnel stay on record."
            self.fields["in_service_from"].help_text = "Empty means all earlier days."


class EquipmentPeriodForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = EquipmentPeriod
        fields = PERIOD_FIELDS


class EquipmentCertificateForm(RecordForm):
    audiences = {"calibrated_by": Audience.CERTIFICATE}

    class Meta(RecordForm.Meta):
        model = EquipmentCertificate
        fields = CERTIFICATE_FIELDS
