import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from apps.anemometry.rotor.simulator import FORCE_TERMS, LIGHTNESS, make_disc, simulate


def test_the_motion_solves_the_rotors_equation():
    """Against a general solver in time, with the wind and the radius as units."""

    def rates(_, state):
        angle, speed = state
        torque = 0.0
        for cup, strength in enumerate((0.6, 1, 1)):
            theta = angle + cup * math.tau / 3
            attack = math.atan2(math.sin(theta), math.cos(theta) - speed)
            force = sum(term * math.cos(order * attack) for order, term in enumerate(FORCE_TERMS))
            torque += strength * (1 + speed**2 - 2 * speed * math.cos(theta)) * force
        return speed, LIGHTNESS * torque

    solution = solve_ivp(rates, (0, 600), (0, 0.28), rtol=1e-8, atol=1e-10, dense_output=True).sol
    times = np.linspace(560, 600, 4001)
    angles = solution(times)[0]
    period = np.interp(angles[0] + math.tau, angles, times) - 560
    spectrum = np.abs(np.fft.rfft(solution(560 + period * np.arange(256) / 256)[1]))

    rng = np.random.default_rng(8)
    motion = simulate(rng, wind_speed_mps=10, disc=make_disc(rng), cup_loss=0.4, turbulence=0, seconds=3)
    assert motion.harmonics == pytest.approx((2 * spectrum[1:13] / spectrum[0]).tolist(), abs=5e-5)
    assert motion.rotation_frequency_hz == pytest.approx(10 / 0.06 / period, rel=1e-3)


def test_a_rotation_frequency_can_be_asked_for():
    rng = np.random.default_rng(9)
    motion = simulate(rng, wind_speed_mps=8, disc=make_disc(rng, 25), rotation_hz=12.5, seconds=6)
    assert len(motion.edges) == pytest.approx(12.5 * 25 * 6, rel=0.005)


def test_a_discs_slots_have_the_scatter_asked_for():
    starts = make_disc(np.random.default_rng(10), 2000, scatter=0.01, eccentricity=0).starts
    assert np.std(2000 * np.diff(starts, append=1)) == pytest.approx(0.01, rel=0.05)
