from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from apps.core.record import Record
from apps.instruments.models import Anemometer
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from .. import forms
from ..filtersets import ServiceEventFilterSet
from ..models import ServiceEvent
from ..services import events
from ..tables import ServiceEventTable


class ServiceEventListView(RecordListView[ServiceEvent]):
    model = ServiceEvent
    table_class = ServiceEventTable
    filterset_class = ServiceEventFilterSet
    empty_text = "Deployments, storage and services appear here once the lab has recorded them."


class ServiceEventEditView(RecordEditView[ServiceEvent, forms.EventForm]):
    model = ServiceEvent
    form_class = forms.EventForm

    def get_initial(self) -> dict[str, Any]:
        if not self.adding:
            return {}
        anemometer = self.record_in_query("anemometer", Anemometer)
        return {"occurred_on": timezone.localdate(), "anemometer": anemometer.pk if anemometer else ""}

    def watched_records(self) -> list[Record]:
        if not self.adding:
            return super().watched_records()
        anemometer = self.record_in_query("anemometer", Anemometer)
        return [anemometer] if anemometer else []

    def form_valid(self, form: forms.EventForm) -> HttpResponse:
        event = events.save_event(self.user, form.instance)
        body = event.anemometer
        if event.customer_id != body.customer_id:
            messages.info(
                self.request,
                f"This event is filed under {event.customer}, so {body.customer} does not see it.",
            )
        if event.rotor_id and event.rotor_id != body.rotor_id:
            messages.info(self.request, "The fitted rotor stays as it is, because later records say so.")
        elif event.rotor_id:
            messages.info(self.request, f"The fitted rotor of {body} is {event.rotor}.")
        return redirect(event)


class ServiceEventDeleteView(RecordDeleteView[ServiceEvent]):
    model = ServiceEvent
