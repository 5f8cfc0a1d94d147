"""Works out from the audit trail when stored equipment served, and which certificate each setup names."""

import json
from collections import defaultdict
from zoneinfo import ZoneInfo

from django.db import migrations

STATED = ("certificate_number", "calibrated_by", "calibrated_on", "due_on")


def history(apps, *object_types):
    """Each entry with the values that its record had afterwards, oldest first."""
    entries = apps.get_model("core", "AuditEntry").objects.filter(object_type__in=object_types)
    values = defaultdict(dict)
    for entry in entries.order_by("sequence").iterator():
        state = values[entry.object_type, entry.object_id]
        state.update({name: new for name, (_, new) in json.loads(entry.changes).items()})
        yield entry, dict(state)


def link_certificates(apps, schema_editor):
    Reliance = apps.get_model("calibrations", "Reliance")
    Setup = apps.get_model("calibrations", "Setup")
    Certificate = apps.get_model("tunnels", "EquipmentCertificate")
    stored = set(Certificate.objects.values_list("pk", flat=True))
    as_they_were = {}
    for entry, state in history(apps, "tunnels.equipmentcertificate", "calibrations.setup"):
        if entry.object_type == "tunnels.equipmentcertificate":
            if entry.object_id in stored:
                as_they_were[entry.object_id] = state
            continue
        for setup in Setup.objects.filter(pk=entry.object_id):
            for named in setup.content["equipment"]:
                matches = [pk for pk, state in as_they_were.items() if is_named(state, named)]
                reliances = Reliance.objects.filter(setup=setup, equipment=named["id"])
                reliances.update(certificate=max(matches, default=None))
    # What is left had no certificate, or one that was deleted and may have been entered again.
    for reliance in list(Reliance.objects.filter(certificate=None).select_related("setup")):
        for named in reliance.setup.content["equipment"]:
            if named["id"] == reliance.equipment_id and named["certificate_number"]:
                reliance.certificate = Certificate.objects.filter(
                    equipment=named["id"], certificate_number=named["certificate_number"]
                ).first()
                reliance.save()


def is_named(certificate, named):
    same_values = all((certificate.get(name) or "") == (named[name] or "") for name in STATED)
    return certificate.get("equipment") == named["id"] and same_values


class Replay:
    """The periods of each piece, as the switches and moves in the audit trail made them."""

    def __init__(self, apps, zone):
        self.reliances = apps.get_model("calibrations", "Reliance").objects
        self.zone = zone
        self.periods = defaultdict(list)
        self.states = {}
        self.listed_at = {}

    def day(self, moment):
        return moment and moment.astimezone(self.zone).date()

    def had_runs(self, pk, moment):
        return self.reliances.filter(equipment=pk, setup__created_at__lte=moment).exists()

    def start_of_new(self, state, moment):
        """None, unless it replaced another piece: a lab may list its equipment after its first runs."""
        others = {pk: other for pk, other in self.states.items() if other["tunnel"] == state["tunnel"]}
        namesakes = [
            pk for pk, other in others.items() if other["name"].casefold() == state["name"].casefold()
        ]
        ends = {pk: self.periods[pk][-1]["end"] for pk in others if self.periods[pk]}
        starts = {period["start"] for pk in others for period in self.periods[pk]}
        namesakes_out = [ends[pk] for pk in namesakes if ends.get(pk)]
        just_out = [end for end in ends.values() if self.day(end) == self.day(moment) and end not in starts]
        if namesakes_out or just_out:
            return max(namesakes_out or just_out)
        return to_the_minute(moment) if any(self.had_runs(pk, moment) for pk in namesakes) else None

    def follow(self, pk, state, moment):
        periods = self.periods[pk]
        old = self.states.get(pk)
        now = to_the_minute(moment)
        if old is None:
            self.listed_at[pk] = moment
            if state["in_service"]:
                periods.append(
                    {"tunnel": state["tunnel"], "start": self.start_of_new(state, moment), "end": None}
                )
        elif self.corrects_a_slip(pk, state, moment):
            periods[-1]["tunnel"] = state["tunnel"]
        elif (old["tunnel"], old["in_service"]) != (state["tunnel"], state["in_service"]):
            if old["in_service"]:
                periods[-1]["end"] = now
            if state["in_service"]:
                periods.append({"tunnel": state["tunnel"], "start": now, "end": None})
        self.states[pk] = state

    def corrects_a_slip(self, pk, state, moment):
        old = self.states[pk]
        moved = old["in_service"] and state["in_service"] and old["tunnel"] != state["tunnel"]
        has_history = len(self.periods[pk]) > 1 or self.had_runs(pk, moment)
        return moved and self.day(self.listed_at[pk]) == self.day(moment) and not has_history

    def fields(self, period):
        return {
            "in_service_from": self.day(period["start"]),
            "in_service_until": self.day(period["end"]),
            "switched_on_at": period["start"],
            "switched_off_at": period["end"],
        }


def to_the_minute(moment):
    return moment.replace(second=0, microsecond=0)


def set_days(apps, schema_editor):
    Equipment = apps.get_model("tunnels", "Equipment")
    EquipmentPeriod = apps.get_model("tunnels", "EquipmentPeriod")
    laboratory = apps.get_model("accounts", "Laboratory").objects.first()
    tunnels = set(apps.get_model("tunnels", "Tunnel").objects.values_list("pk", flat=True))
    pieces = Equipment.objects.in_bulk()
    replay = Replay(apps, ZoneInfo(laboratory.time_zone if laboratory else "UTC"))
    for entry, state in history(apps, "tunnels.equipment"):
        if entry.object_id in pieces and state.keys() >= {"tunnel", "name", "in_service"}:
            replay.follow(entry.object_id, state, entry.at)
    for pk, periods in replay.periods.items():
        if periods and periods[-1]["tunnel"] == pieces[pk].tunnel_id:
            Equipment.objects.filter(pk=pk).update(**replay.fields(periods.pop()))
        for period in periods:
            if period["tunnel"] in tunnels and period["end"]:
                EquipmentPeriod.objects.create(
                    equipment_id=pk, tunnel_id=period["tunnel"], **replay.fields(period)
                )


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_second_factor"),
        ("calibrations", "0006_relied_on_certificate"),
        ("core", "0004_audit_corrections"),
    ]

    operations = [
        migrations.RunPython(link_certificates, migrations.RunPython.noop),
        migrations.RunPython(set_days, migrations.RunPython.noop),
    ]
