from .doubts import DoubtStatus, TunnelDoubt
from .events import EventKind, ReferenceAnemometer, ServiceEvent, TrendSettings
from .imports import HistoryImport, ImportStatus
from .results import FLAGGED, ModelTrend, Trend, TrendStatus, TunnelControl

__all__ = [
    "FLAGGED",
    "DoubtStatus",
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
    "TunnelDoubt",
]
