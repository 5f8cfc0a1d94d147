"""The forms that change a tunnel, its parts and its equipment."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from apps.core.record import required_text
from apps.web.forms.base import Form
from apps.web.views.records import RecordDeleteView, RecordEditView

from . import equipment, factors, forms
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentPeriod, Tunnel

WHY = "This changes the results of new runs. Give a reason; it goes into the audit trail."


class EditSettingView(RecordEditView[None, Form]):
    def form_valid(self, form: Form) -> HttpResponse:
        reason = form.cleaned_data["reason"]
        if factors.needs_reason(form.instance):
            required_text("reason", reason, WHY)
        return redirect(factors.save(self.user, form.instance, reason))


class TunnelChangeView(EditSettingView):
    model = Tunnel
    form_class = forms.TunnelForm


class BlockageFactorEditView(EditSettingView):
    model = BlockageFactor
    form_class = forms.BlockageFactorForm


class BudgetLineEditView(EditSettingView):
    model = BudgetLine
    form_class = forms.BudgetLineForm

    def form_valid(self, form: forms.BudgetLineForm) -> HttpResponse:
        line = form.instance
        if self.adding and any(line.repeats(other) for other in line.tunnel.budget_lines.all()):
            form.confirm_twin(f"The budget has the line “{line}” already, and both would count.")
        return super().form_valid(form)


class DeletePartView(RecordDeleteView[Any]):
    form_class = forms.RemovalForm
    intro = "New runs are computed without it. Stored results do not change."

    def form_valid(self, form: forms.RemovalForm) -> HttpResponse:
        tunnel: Tunnel = self.object.tunnel
        reason = form.cleaned_data["reason"]
        if factors.has_runs(tunnel):
            required_text("reason", reason, WHY)
        factors.remove(self.user, self.object, reason)
        return redirect(tunnel)


class BlockageFactorDeleteView(DeletePartView):
    model = BlockageFactor


class BudgetLineDeleteView(DeletePartView):
    model = BudgetLine


class EquipmentEditView(RecordEditView[Equipment, forms.EquipmentForm]):
    model = Equipment
    form_class = forms.EquipmentForm

    def form_valid(self, form: forms.EquipmentForm) -> HttpResponse:
        piece = form.instance
        if self.adding and piece.twins():
            form.confirm_twin(f"This tunnel lists “{piece}” without a serial number already.")
        return redirect(equipment.save(self.user, piece, form.cleaned_data["in_service"]))


class EquipmentPeriodEditView(RecordEditView[EquipmentPeriod, forms.EquipmentPeriodForm]):
    model = EquipmentPeriod
    form_class = forms.EquipmentPeriodForm

    def form_valid(self, form: forms.EquipmentPeriodForm) -> HttpResponse:
        return redirect(equipment.save_period(self.user, form.instance))


class EquipmentPeriodDeleteView(RecordDeleteView[EquipmentPeriod]):
    model = EquipmentPeriod
