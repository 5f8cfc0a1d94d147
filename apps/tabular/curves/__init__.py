"""Power curves, from tables and from the files of wind farm programs."""

from .reader import read_power_curve

__all__ = ["read_power_curve"]
