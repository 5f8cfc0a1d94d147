"""Simulated step and tilt tests, sent through the real services."""

from datetime import timedelta
from typing import Any

import numpy as np
from django.utils import timezone

from apps.accounts.models import User
from apps.anemometry.response import simulator, tilt
from apps.core import services
from apps.dynamics.models import DynamicKind, DynamicTest, Recorded, TunnelTurbulence
from apps.dynamics.services import records
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel

from .immediate_jobs import run_now

WIND_MPS = 8.0
RELEASES = 8
HELD_S = 1.5


def state_turbulence(actor: User, tunnel: Tunnel) -> None:
    services.save(actor, TunnelTurbulence(tunnel=tunnel, intensity_percent=0.5, integral_scale_m=0.2))


def _send(
    actor: User, anemometer: Anemometer, days_ago: int, signatory: User | None, rows: list[str], **values: Any
) -> DynamicTest:
    test = records.receive(
        actor,
        f"simulated_{values['kind']}.csv",
        "\n".join([*rows, ""]).encode(),
        anemometer=anemometer,
        performed_on=timezone.localdate() - timedelta(days=days_ago),
        wind_speed_mps=WIND_MPS,
        remarks="Simulated.",
        **values,
    )
    records.attach(test)
    if signatory:
        run_now(records.FIT, test.pk)
        records.release(signatory, test)
    return test


def add_step_test(
    actor: User, anemometer: Anemometer, days_ago: int, signatory: User | None = None, distance_m: float = 1.8
) -> DynamicTest:
    """For a model with pulses and nominal constants. With a signatory, it is fitted at once and released."""
    model = anemometer.model
    chance = np.random.default_rng([anemometer.pk, days_ago])
    slots = model.pulses_per_revolution or 1
    metres_per_turn = (model.nominal_slope or 1) * slots * WIND_MPS / (WIND_MPS - (model.nominal_offset or 0))
    disc = (np.arange(slots) + chance.normal(0, 0.005, slots)) / slots
    edges = [0.0]
    for _ in range(RELEASES):
        motion = simulator.release(
            chance, distance_m, WIND_MPS, metres_per_turn, ripple=0.017, intensity=0.005
        )
        edges += (edges[-1] + HELD_S + motion.edges((disc + chance.uniform()) % 1)).tolist()
    rows = ["Time (s)", *(f"{edge:.6f}" for edge in edges[1:])]
    values = {"recorded_as": Recorded.EDGES, "air_density_kgm3": 1.19, "wind_speed_uncertainty_mps": 0.03}
    return _send(actor, anemometer, days_ago, signatory, rows, kind=DynamicKind.STEP, **values)


def add_tilt_test(
    actor: User,
    anemometer: Anemometer,
    days_ago: int,
    signatory: User | None = None,
    mu1: float = 0.05,
    mu2: float = 0.5,
) -> DynamicTest:
    chance = np.random.default_rng([anemometer.pk, days_ago])
    angles = np.arange(-36.0, 37, 3)
    winds = chance.normal(WIND_MPS, 0.02, len(angles))
    speeds = winds * chance.normal(tilt.angular_response(angles, mu1, mu2), 0.001)
    rows = ["Tilt angle (°),Reference speed (m/s),Indicated speed (m/s)"]
    rows += [
        f"{angle:g},{wind:.3f},{speed:.3f}" for angle, wind, speed in zip(angles, winds, speeds, strict=True)
    ]
    return _send(actor, anemometer, days_ago, signatory, rows, kind=DynamicKind.TILT)
