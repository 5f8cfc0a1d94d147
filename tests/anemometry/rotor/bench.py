"""Shorthands for recordings of the second simulated rotor. Its motions are kept, since they take longest."""

from functools import cache

import numpy as np

from apps.anemometry.rotor import Evidence, Limits, analyse_edges, judge
from tests.benchmarks import second_rotor


@cache
def motion(loss=0.0, speed=8.0, inertia=1.0, take=0):
    rotor = second_rotor.Rotor(inertia_kgm2=inertia * second_rotor.Rotor.inertia_kgm2).with_loss(loss)
    return second_rotor.spin(np.random.default_rng([take, round(speed)]), rotor, speed, turbulence=0.005)


def encoder(seed=0, slots=30, roughness=0.004, off_centre=0.004):
    return second_rotor.new_encoder(np.random.default_rng(seed), slots, roughness, off_centre)


def moved(disc, shares):
    """`shares` maps an edge to the share of a slot by which it moves."""
    rises = disc.rises.copy()
    rises[list(shares)] += list(shares.values())
    return second_rotor.Encoder(rises)


def timed(disc, yaw_deg=0, stated=None, **rotor):
    """One signal, from edge times with 5 µs of jitter."""
    spin = motion(**rotor)
    edges = second_rotor.edge_times(spin, disc, yaw_deg)
    edges += np.random.default_rng(len(edges)).normal(0, 5e-6, len(edges))
    return [Evidence(analyse_edges(edges, stated or len(disc.rises)), spin.wind_mps)]


def judged(evidence, baseline=(), thirds=()):
    return judge(evidence, baseline, [], Limits(), thirds)
