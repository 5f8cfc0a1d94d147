"""The quantities of a calibration point, under their released address."""

from .vocabulary.points import POINT_FIELDS

__all__ = ["POINT_FIELDS"]
