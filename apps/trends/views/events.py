from collections.abc import Iterator, Sequence
from typing import Any

from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.anemometry.ageing.history import SERVICES
from apps.calibrations.models import STANDING, Stage
from apps.core import services
from apps.core.record import Record
from apps.core.roles import ADMINS, Actor
from apps.instruments.models import Anemometer
from apps.web.links import edit_links
from apps.web.panels import Section, notice
from apps.web.tables import Column
from apps.web.values import Link
from apps.web.views.edit import EditPage, FormPage
from apps.web.views.list import Filter, ListPage, between_dates

from .. import forms
from ..models import EventKind, ServiceEvent, TrendSettings
from ..services import events

MOST_ASKED = 3


def unmarked_on_a_service_day(anemometer: Anemometer) -> Iterator[Section]:
    """One that was made after the service had been recorded leaves no doubt."""
    service = ServiceEvent.objects.filter(
        anemometer=anemometer,
        kind__in=SERVICES,
        occurred_on=OuterRef("performed_on"),
        created_at__gt=OuterRef("performed_at"),
    )
    doubtful = anemometer.calibrations.filter(Exists(service), status__in=STANDING, external_stage="")
    for each in doubtful.exclude(run__stage__in=Stage.values).only("performed_on", "anemometer")[:MOST_ASKED]:
        yield notice(
            f"{each} was made on the day of a service, {each.performed_on}. "
            "Until it is marked, the trend takes it to come after the service.",
            "warn",
            Link("Mark it as found or as left", reverse("calibration-stage", args=[each.pk])),
        )


class Events(ListPage):
    model = ServiceEvent
    related = ("anemometer", "rotor", "customer")
    search = ("anemometer__serial_number", "notes")
    search_hint = "Serial number or notes"
    empty = "Deployments, storage and services appear here once the lab has recorded them."
    filters = (
        Filter("kind", "Event", EventKind.choices),
        *between_dates("occurred_on"),
        Filter("anemometer", ""),
    )

    @classmethod
    def columns_for(cls, user: Actor) -> Sequence[Column]:
        columns = [
            Column("Date", "occurred_on"),
            Column("Anemometer", "anemometer"),
            Column("Event", "kind"),
            Column("New rotor", "rotor__serial_number"),
            Column("Notes", "notes"),
        ]
        if user.role in ServiceEvent.writers:
            columns.append(Column("Owner then", "customer__name"))
            columns.append(Column("", lambda row: edit_links(row, user), in_export=False))
        return columns


class EditEvent(EditPage):
    model = ServiceEvent
    form_class = forms.EventForm

    def form_options(self) -> dict[str, Any]:
        if not self.adding:
            return super().form_options()
        named = self.request.GET.get("anemometer", "")[:18]
        return {
            "initial": {
                "occurred_on": timezone.localdate(),
                "anemometer": int(named) if named.isdecimal() else "",
            }
        }

    def watched_records(self) -> list[Record]:
        if not self.adding:
            return super().watched_records()
        anemometer = self.asked_for("anemometer", Anemometer)
        return [anemometer] if anemometer else []

    def perform(self, form: Any) -> Record:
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
        return event


class EditSettings(FormPage):
    roles = ADMINS
    title = "Trend settings"
    form_class = forms.SettingsForm
    done = "Saved."
    intro = "Every instrument's trend is worked out again under these."

    def back(self) -> str:
        return Laboratory.current().get_absolute_url()

    def form_options(self) -> dict[str, Any]:
        return {"instance": TrendSettings.current()}

    def watched_records(self) -> list[Record]:
        return [TrendSettings.current()]

    def perform(self, form: Any) -> Record:
        return services.save(self.user, form.instance)
