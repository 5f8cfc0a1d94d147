from apps.web.views.records import RecordDeleteView, RecordEditView

from .. import forms
from ..models import ReferenceAnemometer


class ReferenceAnemometerEditView(RecordEditView[ReferenceAnemometer, forms.ReferenceForm]):
    model = ReferenceAnemometer
    form_class = forms.ReferenceForm


class ReferenceAnemometerDeleteView(RecordDeleteView[ReferenceAnemometer]):
    model = ReferenceAnemometer
