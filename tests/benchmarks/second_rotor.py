"""A second simulated rotor, to try the rotor check on data that it was not written beside.

It shares no code with the product or with its simulator. It steps through time, adds up the torque on three
unequal cups from a table of forces, and has a bearing with friction. All figures are illustrative.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

AIR_KGM3 = 1.2
# A cup's normal force coefficient at each angle of attack in degrees; 0° is wind into the open cup.
FORCES = {0: 1.35, 30: 1.35, 50: 1.3, 65: 0.9, 80: 0.2, 95: -0.3, 115: -0.45, 150: -0.42, 180: -0.4}
FORCE_BY_DEGREE = np.interp(np.arange(181), list(FORCES), list(FORCES.values())).tolist()
STEP_M = 0.025
RUN_UP_M = 12
EDDY_M = 0.8


@dataclass(frozen=True)
class Rotor:
    """`cups` are each cup's force over the nominal one."""

    cups: tuple[float, float, float] = (1, 1, 1)
    arm_m: float = 0.07
    cup_area_m2: float = 0.0028
    inertia_kgm2: float = 1.5e-4
    friction_nm: float = 2e-5

    def with_loss(self, share, cup=0):
        forces = list(self.cups)
        forces[cup] *= 1 - share
        return replace(self, cups=tuple(forces))


@dataclass(frozen=True)
class Spin:
    """The rotor's angle to the wind, in turns, at each time."""

    wind_mps: float
    times_s: np.ndarray
    turns: np.ndarray


@dataclass(frozen=True)
class Encoder:
    """The angles of the rotor to the body, in slots, at which the output rises."""

    rises: np.ndarray

    def with_dust(self, chance, specks, smallest=0.01, largest=0.1):
        """Each speck moves one edge by a share of a slot."""
        rises = self.rises.copy()
        places = chance.choice(len(rises), specks, replace=False)
        sizes = np.exp(chance.uniform(math.log(smallest), math.log(largest), specks))
        rises[places] += sizes * chance.choice([-1, 1], specks)
        return Encoder(rises)


def new_rotor(chance, spread=0.01):
    """Each cup is within `spread` of the nominal force, and the inertia within 10 %."""
    cups = 1 + chance.uniform(-spread, spread, 3)
    return Rotor(tuple(cups.tolist()), inertia_kgm2=Rotor.inertia_kgm2 * chance.uniform(0.9, 1.1))


def new_encoder(chance, slots=30, roughness=None, off_centre=None):
    """Each edge is cut with its own error, `roughness` slots r.m.s. `off_centre` is in radii."""
    if roughness is None:
        roughness = chance.uniform(0.002, 0.006)
    if off_centre is None:
        off_centre = chance.uniform(0, 0.004)
    ideal = np.arange(slots) + 0.25
    wobble = off_centre * slots / math.tau * np.cos(math.tau * (ideal / slots + chance.random()))
    return Encoder(ideal + wobble + chance.normal(0, roughness, slots))


def spin(chance, rotor, wind_mps, seconds=20, turbulence=0.01):
    """Leapfrog steps of I·dω/dt = the cups' torque less the friction."""
    step_s = STEP_M / wind_mps
    run_up = round(RUN_UP_M / STEP_M)
    kept = math.exp(-STEP_M / EDDY_M)
    kicks = chance.normal(0, turbulence * math.sqrt(1 - kept**2), run_up + round(seconds / step_s))
    grip = AIR_KGM3 * rotor.cup_area_m2 * rotor.arm_m / 2
    cups = [(force, math.tau * number / 3) for number, force in enumerate(rotor.cups)]
    angle = chance.uniform(0, math.tau)
    rate = 0.3 * wind_mps / rotor.arm_m
    gust = 0.0
    angles = []
    for kick in kicks.tolist():
        gust = kept * gust + kick
        wind = wind_mps * (1 + gust)
        push = 0.0
        for force, place in cups:
            along = wind * math.cos(angle + place) - rate * rotor.arm_m
            across = wind * math.sin(angle + place)
            attack = round(math.degrees(math.atan2(abs(across), along)))
            push += force * FORCE_BY_DEGREE[attack] * (along * along + across * across)
        rate += step_s * (grip * push - rotor.friction_nm) / rotor.inertia_kgm2
        angle += step_s * rate
        angles.append(angle)
    turns = np.array(angles[run_up:]) / math.tau
    return Spin(wind_mps, step_s * np.arange(len(turns)), turns)


def edge_times(motion, encoder, yaw_deg=0.0):
    """`yaw_deg` turns the body on its mount, in the direction in which the rotor turns."""
    whole_turns = np.arange(math.ceil(motion.turns[0]) + 1, math.floor(motion.turns[-1]) - 2)
    angles = whole_turns[:, None] + encoder.rises / len(encoder.rises) + yaw_deg % 360 / 360
    # The recording starts at any slot.
    first = int(motion.turns[0] % 1 * len(encoder.rises))
    return np.interp(angles.ravel()[first:], motion.turns, motion.times_s)


def square_wave(chance, edges_s, rate_hz):
    """A noisy 0 to 5 V output that is high for 45 % of each pulse, with no filter before the sampler."""
    instants = np.arange(edges_s[0] + chance.random() / rate_hz, edges_s[-1], 1 / rate_hz)
    pulses = np.interp(instants, edges_s, np.arange(len(edges_s)))
    return np.where(pulses % 1 < 0.45, 5.0, 0.0) + chance.normal(0, 0.05, len(instants))
