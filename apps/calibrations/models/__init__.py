from .calibration import Calibration, CalibrationStatus
from .procedure import Procedure
from .run import MAX_POINTS, Point, Run, RunStatus, Setup

__all__ = [
    "MAX_POINTS",
    "Calibration",
    "CalibrationStatus",
    "Point",
    "Procedure",
    "Run",
    "RunStatus",
    "Setup",
]
