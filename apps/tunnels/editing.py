"""The forms that change a tunnel, its parts and its equipment."""

from typing import Any

from apps.core.record import Record, required_text
from apps.web.views.edit import DeletePage, EditPage

from . import equipment, factors, forms
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentPeriod, Tunnel

WHY = "This changes the results of new runs. Give a reason; it goes into the audit trail."


class EditSetting(EditPage):
    def perform(self, form: Any) -> Record:
        reason = form.cleaned_data["reason"]
        if factors.needs_reason(form.instance):
            required_text("reason", reason, WHY)
        return factors.save(self.user, form.instance, reason)


class EditTunnel(EditSetting):
    model = Tunnel
    form_class = forms.TunnelForm


class EditBlockageFactor(EditSetting):
    model = BlockageFactor
    form_class = forms.BlockageFactorForm


class EditBudgetLine(EditSetting):
    model = BudgetLine
    form_class = forms.BudgetLineForm

    def perform(self, form: Any) -> Record:
        line = form.instance
        if self.adding and any(line.repeats(other) for other in line.tunnel.budget_lines.all()):
            form.confirm_twin(f"The budget has the line “{line}” already, and both would count.")
        return super().perform(form)


class DeletePart(DeletePage):
    form_class = forms.RemovalForm
    intro = "New runs are computed without it. Stored results do not change."

    def perform(self, form: Any) -> Record:
        tunnel: Tunnel = self.record.tunnel
        reason = form.cleaned_data["reason"]
        if factors.has_runs(tunnel):
            required_text("reason", reason, WHY)
        factors.remove(self.user, self.record, reason)
        return tunnel


class DeleteBlockageFactor(DeletePart):
    model = BlockageFactor


class DeleteBudgetLine(DeletePart):
    model = BudgetLine


class EditEquipment(EditPage):
    model = Equipment
    form_class = forms.EquipmentForm

    def perform(self, form: Any) -> Record:
        piece = form.instance
        if self.adding and piece.twins():
            form.confirm_twin(f"This tunnel lists “{piece}” without a serial number already.")
        return equipment.save(self.user, piece, form.cleaned_data["in_service"])


class EditEquipmentPeriod(EditPage):
    model = EquipmentPeriod
    form_class = forms.EquipmentPeriodForm

    def perform(self, form: Any) -> Record:
        return equipment.save_period(self.user, form.instance)
