"""A wrong number of pulses a turn must not hide a damaged cup."""

import numpy as np
import pytest

from apps.anemometry.rotor import Evidence, analyse_edges
from tests.benchmarks.second_rotor import edge_times

from .bench import encoder, judged, motion, timed

YAWS = (0, 50, 100)


@pytest.mark.parametrize(
    ("true", "stated"),
    [
        (2, 6),
        (3, 9),
        (4, 12),
        (5, 15),
        (6, 18),
        (8, 24),
        (10, 30),
        (1, 6),
        (1, 9),
        (2, 12),
        (3, 6),
        (8, 6),
        (12, 6),
    ],
)
@pytest.mark.parametrize("loss", [0.05, 0.4, 0.6])
def test_a_weak_cup_under_a_wrong_count_is_not_assessable(true, stated, loss):
    for yaw in YAWS:
        found = judged(timed(encoder(yaw, true), yaw, stated, loss=loss))
        assert found.verdict == "not_assessable"
        assert "pulses a turn" in found.reason


@pytest.mark.parametrize(("true", "stated"), [(2, 6), (3, 9), (2, 18), (2, 30), (3, 30)])
def test_a_slow_swing_of_the_tunnel_does_not_confirm_a_wrong_count(true, stated):
    edges = edge_times(motion(loss=0.4), encoder(slots=true))
    # The speed swings by 0.08 %, just once in each stated turn.
    phases = 2 * np.pi * np.arange(len(edges)) / stated
    edges += 0.0008 * np.diff(edges).mean() * stated / (2 * np.pi) * np.sin(phases)
    assert judged([Evidence(analyse_edges(edges, stated), 8)]).verdict == "not_assessable"


def test_the_reason_says_how_to_check_the_count():
    reason = judged(timed(encoder(slots=2), stated=6, loss=0.4)).reason
    assert "do not confirm the model's 6 pulses a turn" in reason
    assert "count the pulses" in reason


def test_a_baseline_with_the_same_wrong_count_confirms_nothing():
    disc = encoder(slots=2)
    assert judged(timed(disc, stated=6, loss=0.4), timed(disc, stated=6, take=1)).verdict == "not_assessable"


@pytest.mark.parametrize("slots", [6, 9, 12, 15, 18, 30])
def test_a_real_disc_confirms_its_count(slots):
    for seed in range(5):
        assert judged(timed(encoder(seed, slots, roughness=0.001, off_centre=0))).verdict == "healthy"
