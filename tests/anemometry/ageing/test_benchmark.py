"""A small slice of `tests.benchmarks.ageing`, on the seed that its figures are reported from."""

import ast
from pathlib import Path

import numpy as np
import pytest

from apps.anemometry.ageing.history import shifts
from tests.benchmarks import ageing, ageing_simulator


def test_the_simulator_shares_no_code_with_the_product_or_the_other_simulator():
    tree = ast.parse(Path(ageing_simulator.__file__).read_text(encoding="utf-8"))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {name.name for node in ast.walk(tree) if isinstance(node, ast.Import) for name in node.names}
    assert imported == {"math", "dataclasses", "numpy"}


def test_the_simulated_noise_is_the_assumed_reproducibility_at_4_and_at_10():
    history = ageing.history(np.random.default_rng(1), ageing.Setting(visits=1500, months=1), ageing.sound)
    moved = np.array([shifts(history[0], each) for each in history])
    assert moved.std(axis=0)[[0, 2]] == pytest.approx([0.015, 0.015], rel=0.05)


@pytest.mark.parametrize("where", ["seasons, model unknown", "two tunnels, seasons, model known"])
def test_a_large_change_never_reads_stable(where):
    assert ageing.verdict_shares(f"Changed by 0.15 or more; {where}", 60)["stable"] == 0


@pytest.mark.parametrize("speed", [4, 10])
def test_drift_beside_an_outlier_is_found(speed):
    assert ageing.verdict_shares(f"Drift at {speed}, one outlier; noise of 0.012", 100)["alarm"] >= 0.9


def test_a_sound_instrument_usually_reads_stable_and_seldom_gets_a_conclusive_alarm():
    shares = ageing.verdict_shares("No change; two tunnels, seasons, model known", 200)
    assert shares["conclusive"] <= 0.05
    assert shares["stable"] >= 0.8


def test_a_step_in_other_air_gives_no_sensitivity():
    assert ageing.false_sensitivities(60) == 0


def test_a_quiet_chart_gives_instruments_few_false_alarms():
    assert ageing.alarms_beside_a_quiet_chart(100) <= 0.05


@pytest.mark.parametrize(
    "case",
    [
        "One of the first three runs is off by 0.08",
        "Correlation of 0.7",
        "The first seasons, weekly for a year",
    ],
)
def test_a_sound_tunnel_is_seldom_in_doubt(case):
    assert ageing.time_in_doubt(case, 12) <= 0.05


@pytest.mark.parametrize("case", ["A tilt of ±0.09", "Drift of 0.05 a year, for a year"])
def test_a_faulty_tunnel_is_found(case):
    assert np.isfinite(ageing.runs_to_find(case, 10)).all()
