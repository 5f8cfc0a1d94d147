from .calibration import STANDING, Calibration, CalibrationStatus
from .procedure import Procedure
from .run import MAX_POINTS, Point, Run, RunStatus, Setup, Stage

__all__ = [
    "MAX_POINTS",
    "STANDING",
    "Calibration",
    "CalibrationStatus",
    "Point",
    "Procedure",
    "Run",
    "RunStatus",
    "Setup",
    "Stage",
]
