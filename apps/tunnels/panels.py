"""What this app shows on a record's page."""

from collections.abc import Iterator
from functools import partial

from django.urls import reverse

from apps.anemometry.budget import OUTPUT_QUANTITIES, QUANTITIES
from apps.anemometry.readings import Reading, reduce_reading
from apps.anemometry.uncertainty import point_uncertainty
from apps.core.roles import STAFF, Actor
from apps.web.links import add_link, edit_links
from apps.web.panels import Panel, facts_of, facts_panel, list_panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Figure, Link, figure

from . import forms, services
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, EquipmentPeriod, Tunnel
from .tables import EquipmentTable

SHOWN_SPEEDS = (4, 10, 16)


def repeated_lines(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF:
        return
    lines = list(tunnel.budget_lines.all())
    for place, line in enumerate(lines):
        if any(line.repeats(earlier) for earlier in lines[:place]):
            text = f"The budget has the line “{line}” more than once, and each one counts."
            yield notice(f"{text} Delete one, or give each its own name.", "warn")


def _edit_column(user: Actor) -> Column:
    return Column("", lambda row: edit_links(row, user))


def budget(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF:
        return
    lines = list(tunnel.budget_lines.all())
    factors = services.factors_of(tunnel)
    terms = services.terms_of(tunnel)
    at = {
        speed: point_uncertainty(
            reduce_reading(Reading(1, 0, speed), factors), terms, factors, services.floor_of(tunnel)
        )
        for speed in SHOWN_SPEEDS
    }

    def share(line: BudgetLine, speed: int) -> Figure | None:
        parts = at[speed].contributions_mps
        if not parts or line.quantity in OUTPUT_QUANTITIES:
            return None
        return figure(abs(parts[lines.index(line)]), 4)

    def size(line: BudgetLine) -> str:
        return f"{line.value:g} {'%' if line.relative else QUANTITIES[line.quantity][1]}"

    columns = (
        Column("Source", "source"),
        Column("Acts on", lambda line: QUANTITIES[line.quantity][0]),
        Column("Value", size, number=True),
        Column("Distribution", "distribution"),
        *(
            Column(f"u at {speed} m/s (m/s)", partial(share, speed=speed), number=True)
            for speed in SHOWN_SPEEDS
        ),
        _edit_column(user),
    )
    totals = ", ".join(
        f"{each.expanded_mps:.3f} m/s at {speed} m/s{' (the floor)' if each.basis == 'floor' else ''}"
        for speed, each in at.items()
        if each.expanded_mps
    )
    notes = []
    if totals:
        notes.append(f"Expanded uncertainty (k = 2) at 20 °C, before a point's own scatter: {totals}.")
    elif lines:
        notes.append("No line acts on the reference speed yet, so the points must bring their uncertainties.")
    if any(line.quantity in OUTPUT_QUANTITIES for line in lines):
        notes.append("A line on an output counts apart from these, times each instrument's slope.")
    yield Panel(
        "Uncertainty budget",
        Table(columns, lines),
        "No budget yet. Without one, a run can be certified only if its points bring their uncertainties.",
        note=" ".join(notes),
        links=add_link(BudgetLine, user, f"tunnel={tunnel.pk}"),
    )


def equipment_facts(equipment: Equipment) -> Iterator[Panel]:
    facts = facts_of(equipment, ("tunnel", "name", "serial_number"))
    facts.append(("In service", equipment.in_service_today))
    yield facts_panel([*facts, *facts_of(equipment, forms.DAY_FIELDS)])


def equipment_of_tunnel(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    if user.role in STAFF:
        empty = "None yet. Certificates state their traceability through the equipment listed here."
        yield list_panel(EquipmentTable, user, "tunnel", tunnel, empty, hide=["Tunnel"])


def blockage_factors(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF:
        return
    columns = (
        Column("Model", "model"),
        Column("Blockage factor", "blockage_factor", number=True),
        _edit_column(user),
    )
    yield Panel(
        "Blockage factors by model",
        Table(columns, tunnel.blockage_factors.select_related("model")),
        "Every model uses the tunnel's own factor.",
        links=add_link(BlockageFactor, user, f"tunnel={tunnel.pk}"),
    )


def equipment_certificates(equipment: Equipment, user: Actor) -> Iterator[Panel]:
    columns = (
        Column("Number", "certificate_number"),
        Column("Calibrated by", "calibrated_by"),
        Column("Calibrated on", "calibrated_on"),
        Column("Due on", "due_on"),
        Column("", _recall_link),
        Column("", lambda row: edit_links(row, user)),
    )
    yield Panel(
        "Its certificates",
        Table(columns, equipment.certificates.all()),
        "Add its certificate: until then, runs in its tunnel do not conform.",
        links=add_link(EquipmentCertificate, user, f"equipment={equipment.pk}"),
    )


def earlier_periods(equipment: Equipment, user: Actor) -> Iterator[Panel]:
    columns = (
        Column("Tunnel", "tunnel"),
        Column("From", "in_service_from"),
        Column("Until", "in_service_until"),
        Column("", lambda row: edit_links(row, user)),
    )
    yield Panel(
        "Earlier periods in service",
        Table(columns, equipment.earlier_periods.select_related("tunnel")),
        "None. A period is kept here when the piece comes back into service or moves to another tunnel.",
        links=add_link(EquipmentPeriod, user, f"equipment={equipment.pk}"),
    )


def _recall_link(certificate: EquipmentCertificate) -> Link:
    return Link("What relied on it", reverse("equipmentcertificate-calibrations", args=[certificate.pk]))
