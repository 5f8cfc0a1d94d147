from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import urlencode

from django.urls import reverse

from apps.core.pages.base import Section
from apps.core.pages.details import page_links, page_sections
from apps.core.pages.values import Link
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.core.services import relying_on
from apps.instruments.models import Anemometer, Rotor
from apps.tunnels.models import Equipment, EquipmentCertificate

from .models import Setup
from .views.calibrations import Calibrations


@page_sections.add
def calibrations_of(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Rotor):
        yield Calibrations.section(user, "rotor", record, "None with this rotor yet.")
    elif isinstance(record, Equipment):
        section = Calibrations.section(user, "equipment", record, "None has relied on it yet.")
        yield replace(section, title="Calibrations that relied on it")


@page_links.add
def enter_a_run(record: Record, user: Actor) -> Iterator[Link]:
    if isinstance(record, Anemometer) and user.role in STAFF:
        yield Link(
            "Enter a run", f"{reverse('run-add')}?{urlencode({'serial': record.serial_number})}", "primary"
        )


@relying_on.add
def runs_under_certificate(record: Record) -> Iterator[str]:
    if isinstance(record, EquipmentCertificate):
        named = (record.equipment_id, record.certificate_number)
        for content in Setup.objects.filter(equipment=record.equipment_id).values_list("content", flat=True):
            if any((each["id"], each["certificate_number"]) == named for each in content["equipment"]):
                yield "runs"
