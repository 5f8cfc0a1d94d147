"""Rotor damage from the speed within one turn: samples → edges → harmonics → verdict."""

from .analysis import analyse_edges
from .edges import find_edges
from .results import Analysis, Evidence, Harmonic, Limits, Unusable, Verdict
from .verdict import judge

__all__ = [
    "Analysis",
    "Evidence",
    "Harmonic",
    "Limits",
    "Unusable",
    "Verdict",
    "analyse_edges",
    "find_edges",
    "judge",
]
