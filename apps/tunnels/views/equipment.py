"""The pages that list and change reference equipment."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from .. import forms
from ..filtersets import EquipmentFilterSet
from ..models import Equipment, EquipmentCertificate, EquipmentPeriod
from ..services import equipment, factors
from ..tables import EquipmentTable


class EquipmentListView(RecordListView[Equipment]):
    model = Equipment
    table_class = EquipmentTable
    filterset_class = EquipmentFilterSet
    empty_text = "None yet. Add the Pitot tubes, transducers and sensors that each tunnel's speeds rely on."


def _guess(piece: Equipment) -> str:
    if piece.in_service_from:
        guess = f"{piece} is taken as a replacement, in service from {piece.in_service_from}."
    else:
        guess = f"{piece} has no first day, so it also counts for runs that you enter with an earlier date."
    return f"{guess} If that is wrong, edit it and change “In service from”."


class EquipmentEditView(RecordEditView[Equipment, forms.EquipmentForm]):
    model = Equipment
    form_class = forms.EquipmentForm

    def form_valid(self, form: forms.EquipmentForm) -> HttpResponse:
        piece = form.instance
        if self.adding and piece.twins():
            form.confirm_twin(f"This tunnel lists “{piece}” without a serial number already.")
        before = equipment.first_days(piece.tunnel)
        equipment.save(self.user, piece, form.cleaned_data["in_service"])
        if factors.has_runs(piece.tunnel):
            if self.adding and piece.in_service and not form.cleaned_data["in_service_from"]:
                messages.warning(self.request, _guess(piece))
            for other, day in equipment.first_days(piece.tunnel).items():
                if other != piece and day != before.get(other):
                    messages.warning(self.request, _guess(other))
        return redirect(piece)


class EquipmentDeleteView(RecordDeleteView[Equipment]):
    model = Equipment


class EquipmentPeriodEditView(RecordEditView[EquipmentPeriod, forms.EquipmentPeriodForm]):
    model = EquipmentPeriod
    form_class = forms.EquipmentPeriodForm

    def form_valid(self, form: forms.EquipmentPeriodForm) -> HttpResponse:
        return redirect(equipment.save_period(self.user, form.instance))


class EquipmentPeriodDeleteView(RecordDeleteView[EquipmentPeriod]):
    model = EquipmentPeriod


class EquipmentCertificateEditView(RecordEditView[EquipmentCertificate, forms.EquipmentCertificateForm]):
    model = EquipmentCertificate
    form_class = forms.EquipmentCertificateForm


class EquipmentCertificateDeleteView(RecordDeleteView[EquipmentCertificate]):
    model = EquipmentCertificate
