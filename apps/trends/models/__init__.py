from .events import EventKind, ReferenceAnemometer, ServiceEvent, TrendSettings
from .imports import HistoryImport, ImportStatus
from .results import FLAGGED, ModelTrend, Trend, TrendStatus, TunnelControl

__all__ = [
    "FLAGGED",
    "EventKind",
    "HistoryImport",
    "ImportStatus",
    "ModelTrend",
    "ReferenceAnemometer",
    "ServiceEvent",
    "Trend",
    "TrendSettings",
    "TrendStatus",
    "TunnelControl",
]
