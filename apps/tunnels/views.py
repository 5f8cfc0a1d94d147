from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from . import forms
from .filtersets import EquipmentFilterSet, TunnelFilterSet
from .models import Equipment, EquipmentCertificate, Tunnel
from .tables import EquipmentTable, TunnelTable


class EquipmentListView(RecordListView[Equipment]):
    model = Equipment
    table_class = EquipmentTable
    filterset_class = EquipmentFilterSet
    empty_text = "None yet. Add the Pitot tubes, transducers and sensors that each tunnel's speeds rely on."


class TunnelListView(RecordListView[Tunnel]):
    model = Tunnel
    table_class = TunnelTable
    filterset_class = TunnelFilterSet
    empty_text = "No tunnels yet. Add the one that the lab calibrates in."


class TunnelEditView(RecordEditView[Tunnel, forms.TunnelForm]):
    model = Tunnel
    form_class = forms.TunnelForm


class TunnelDeleteView(RecordDeleteView[Tunnel]):
    model = Tunnel


class EquipmentDeleteView(RecordDeleteView[Equipment]):
    model = Equipment


class EquipmentCertificateEditView(RecordEditView[EquipmentCertificate, forms.EquipmentCertificateForm]):
    model = EquipmentCertificate
    form_class = forms.EquipmentCertificateForm


class EquipmentCertificateDeleteView(RecordDeleteView[EquipmentCertificate]):
    model = EquipmentCertificate
