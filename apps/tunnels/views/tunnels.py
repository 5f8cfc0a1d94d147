"""The pages that list tunnels, and change what their results are computed from."""

from typing import TypeVar

from django.http import HttpResponse
from django.shortcuts import redirect

from apps.core.record import required_text
from apps.web.forms.base import Form
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView, RecordFormT

from .. import forms
from ..filtersets import TunnelFilterSet
from ..models import BlockageFactor, BudgetLine, Tunnel
from ..services import factors
from ..tables import TunnelTable

WHY = "This changes the results of new runs. Give a reason; it goes into the audit trail."

SettingT = TypeVar("SettingT", bound=factors.Setting)
PartT = TypeVar("PartT", bound=BlockageFactor | BudgetLine)


class TunnelListView(RecordListView[Tunnel]):
    model = Tunnel
    table_class = TunnelTable
    filterset_class = TunnelFilterSet
    empty_text = "No tunnels yet. Add the one that the lab calibrates in."


class TunnelAddView(RecordEditView[Tunnel, forms.TunnelForm]):
    model = Tunnel
    form_class = forms.TunnelForm


class TunnelDeleteView(RecordDeleteView[Tunnel]):
    model = Tunnel


class SettingEditView(RecordEditView[SettingT, RecordFormT]):
    def form_valid(self, form: RecordFormT) -> HttpResponse:
        reason = form.cleaned_data["reason"]
        if factors.needs_reason(form.instance):
            required_text("reason", reason, WHY)
        return redirect(factors.save(self.user, form.instance, reason))


class TunnelEditView(SettingEditView[Tunnel, forms.TunnelForm]):
    model = Tunnel
    form_class = forms.TunnelForm


class BlockageFactorEditView(SettingEditView[BlockageFactor, forms.BlockageFactorForm]):
    model = BlockageFactor
    form_class = forms.BlockageFactorForm


class BudgetLineEditView(SettingEditView[BudgetLine, forms.BudgetLineForm]):
    model = BudgetLine
    form_class = forms.BudgetLineForm

    def form_valid(self, form: forms.BudgetLineForm) -> HttpResponse:
        line = form.instance
        if self.adding and any(line.repeats(other) for other in line.tunnel.budget_lines.all()):
            form.confirm_twin(f"The budget has the line “{line}” already, and both would count.")
        return super().form_valid(form)


class PartDeleteView(RecordDeleteView[PartT]):
    form_class = forms.RemovalForm
    intro = "New runs are computed without it. Stored results do not change."

    def form_valid(self, form: Form) -> HttpResponse:
        tunnel = self.object.tunnel
        reason = form.cleaned_data["reason"]
        if factors.has_runs(tunnel):
            required_text("reason", reason, WHY)
        factors.remove(self.user, self.object, reason)
        return redirect(tunnel)


class BlockageFactorDeleteView(PartDeleteView[BlockageFactor]):
    model = BlockageFactor


class BudgetLineDeleteView(PartDeleteView[BudgetLine]):
    model = BudgetLine
