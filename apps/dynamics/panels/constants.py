"""An instrument's five constants, and the overspeeding that follows from them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.anemometry.response import overspeeding
from apps.calibrations.models import Calibration
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel
from apps.web.panels import Panel, facts_of, facts_panel
from apps.web.tables import Column, Table
from apps.web.values import Link, State, percent

from .. import figures
from ..forms import TURBULENCE_FIELDS
from ..models import DynamicTest, TunnelTurbulence
from ..services import constants


def add_links(user: Actor, query: str = "") -> list[Link]:
    if user.role not in STAFF:
        return []
    return [
        Link("Add step test", reverse("dynamictest-add-step") + query),
        Link("Add tilt test", reverse("dynamictest-add-tilt") + query),
    ]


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
    value, uncertainty = figures.measured(constant.value, constant.uncertainty)
    marks = []
    if not constant.reviewed:
        marks.append(State("Not released", "warn"))
    if isinstance(origin, DynamicTest) and origin.warnings:
        marks.append(State("Has warnings", "warn"))
    link = Link(f"{origin} of {origin.performed_on}", origin.get_absolute_url())
    return {"label": label, "value": value, "uncertainty": uncertainty, "origin": [link, *marks]}


def five_constants(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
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
    note = "With the fitted rotor. The uncertainties of B and ℓ are those of the regression alone."
    if known or links:
        yield Panel(
            "The five constants",
            Table(columns, [_row(*each) for each in found.items() if known]),
            "None is known with the fitted rotor. A calibration, a step test and a tilt test give them.",
            note if known else "",
            links,
        )


def _turbulence(tunnel: Tunnel, user: Actor) -> Panel:
    links = [Link("Edit the turbulence", reverse("tunnel-turbulence", args=[tunnel.pk]))]
    if (stated := TunnelTurbulence.visible_to(user).filter(tunnel=tunnel).first()) is None:
        note = "Not stated. Its intensity and length scale give the overspeeding in this tunnel."
        return Panel("Turbulence", note=note, links=links)
    links.append(Link("Overspeeding", f"{reverse('overspeeding-tunnel')}?tunnel={tunnel.pk}"))
    return replace(facts_panel(facts_of(stated, TURBULENCE_FIELDS), "Turbulence"), links=links)


def _in_tunnel(calibration: Calibration, tunnel_id: int, user: Actor) -> Iterator[Panel]:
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
        facts_panel(facts, "Overspeeding in the tunnel"),
        note=f"{figures.tunnel_meaning(bias.total)} This is an estimate from today's records; "
        "the result is not corrected for it.",
        links=[Link("Open in the calculator", f"{reverse('overspeeding-tunnel')}?{query}")],
    )


def turbulence(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    if user.role in STAFF:
        yield _turbulence(tunnel, user)


def overspeeding_in_tunnel(calibration: Calibration, user: Actor) -> Iterator[Panel]:
    if calibration.run_id and calibration.tunnel_id:
        yield from _in_tunnel(calibration, calibration.tunnel_id, user)
