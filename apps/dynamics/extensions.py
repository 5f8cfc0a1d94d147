from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.anemometry.response import overspeeding
from apps.calibrations.models import Calibration
from apps.core import freshness
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.instruments import fitting
from apps.instruments.models import Anemometer
from apps.trends import rotor_work
from apps.tunnels.models import Tunnel
from apps.web.panels import Section, facts_of, facts_section
from apps.web.tables import Column, Table
from apps.web.values import Link, State, percent
from apps.web.views.detail import page_sections

from .forms import TURBULENCE_FIELDS
from .models import DynamicTest, TunnelTurbulence
from .services import constants, lines
from .views import parts
from .views.records import add_links

fitting.recorded_work.add(rotor_work.work_on)

# Each constant's label, and what would give it.
LABELS = {
    "starting_speed_mps": ("Offset B (m/s)", "a calibration of a pulse output"),
    "calibration_length_m": ("Calibration length ℓ (m per radian)", "a calibration of a pulse output"),
    "distance_constant_m": (f"Distance constant ℓ₀ at {REFERENCE_DENSITY_KGM3} kg/m³ (m)", "a step test"),
    "mu1": ("Angular asymmetry μ₁", "a tilt test"),
    "mu2": ("Angular curvature μ₂", "a tilt test"),
}


def _row(name: str, constant: constants.Constant | None) -> dict[str, Any]:
    label, needed = LABELS[name]
    if constant is None:
        return {"label": label, "origin": f"Needs {needed}"}
    origin = constant.origin
    (value, uncertainty) = parts.measured(constant.value, constant.uncertainty)
    marks = [State("Not released", "warn")] * (not constant.reviewed)
    marks += [State("Has warnings", "warn")] * (isinstance(origin, DynamicTest) and bool(origin.warnings))
    link = Link(f"{origin} of {origin.performed_on}", origin.get_absolute_url())
    return {"label": label, "value": value, "uncertainty": uncertainty, "origin": [link, *marks]}


def _five_constants(anemometer: Anemometer, user: Actor) -> Iterator[Section]:
    found = constants.five(user, anemometer)
    query = f"?anemometer={anemometer.pk}"
    links = add_links(user, query)
    if count := DynamicTest.visible_to(user).filter(anemometer=anemometer).count():
        links.append(Link(f"List all {count}", reverse("dynamictest-list") + query))
    if found["distance_constant_m"] or found["mu1"]:
        links.append(Link("Overspeeding", reverse("overspeeding") + query))
    columns = (
        Column("Constant", "label"),
        Column("Value", "value", number=True),
        Column("Standard uncertainty", "uncertainty", number=True),
        Column("From", "origin"),
    )
    known = any(found.values())
    if known or links:
        yield Section(
            "The five constants",
            Table(columns, [_row(*each) for each in found.items() if known]),
            "None is known with the fitted rotor. A calibration, a step test and a tilt test give them.",
            "With the fitted rotor. The uncertainties of B and ℓ are those of the regression alone." * known,
            links,
            order=52,
        )


def _turbulence(tunnel: Tunnel, user: Actor) -> Section:
    links = [Link("Edit the turbulence", reverse("tunnel-turbulence", args=[tunnel.pk]))]
    if (stated := TunnelTurbulence.visible_to(user).filter(tunnel=tunnel).first()) is None:
        note = "Not stated. Its intensity and length scale give the overspeeding in this tunnel."
        return Section("Turbulence", note=note, links=links, order=58)
    links.append(Link("Overspeeding", f"{reverse('overspeeding-tunnel')}?tunnel={tunnel.pk}"))
    return replace(facts_section(facts_of(stated, TURBULENCE_FIELDS), "Turbulence", 58), links=links)


def _in_tunnel(calibration: Calibration, tunnel_id: int, user: Actor) -> Iterator[Section]:
    if (stated := TunnelTurbulence.visible_to(user).filter(tunnel=tunnel_id).first()) is None:
        return
    density = calibration.air_density_kgm3 or REFERENCE_DENSITY_KGM3
    found = constants.dynamic(
        user, calibration.anemometer_id, calibration.rotor_id, density, calibration.performed_on
    )
    known = {name: constant for name, constant in found.items() if constant}
    if len(known) < len(found):
        return
    values = {name: constant.value for name, constant in known.items()}
    bias = overspeeding.tunnel(
        overspeeding.Dynamics(**values), stated.integral_scale_m, stated.intensity_percent / 100
    )
    facts = [
        ("Overspeeding (%)", percent(bias.total)),
        *facts_of(stated, TURBULENCE_FIELDS),
        ("Constants from", list(dict.fromkeys(constant.origin for constant in known.values()))),
    ]
    query = urlencode({name: f"{value:.6g}" for name, value in values.items()} | {"tunnel": tunnel_id})
    yield replace(
        facts_section(facts, "Overspeeding in the tunnel", 62),
        note=f"{parts.tunnel_meaning(bias.total)} This is an estimate from today's records; "
        "the result is not corrected for it.",
        links=[Link("Open in the calculator", f"{reverse('overspeeding-tunnel')}?{query}")],
    )


@freshness.findings_about.add
def lost_calibration(record: Record) -> Iterator[str]:
    if isinstance(record, DynamicTest) and (cause := lines.why_void(record)):
        yield cause


@page_sections.add
def dynamics_of(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Anemometer):
        yield from _five_constants(record, user)
    elif isinstance(record, Tunnel) and user.role in STAFF:
        yield _turbulence(record, user)
    elif isinstance(record, Calibration) and record.run_id and record.tunnel_id:
        yield from _in_tunnel(record, record.tunnel_id, user)
