from .doubts import DoubtStatus, TunnelDoubt
from .events import EventKind, ReferenceAnemometer, ServiceEvent, TrendSettings
from .imports import HistoryImport, ImportStatus
from .rejudging import Rejudging, VerdictChange
from .results import FLAGGED, ModelTrend, Trend, TrendStatus, TunnelControl, trend_label

__all__ = [
    "FLAGGED",
    "DoubtStatus",
    "EventKind",
    "HistoryImport",
    "ImportStatus",
    "ModelTrend",
    "ReferenceAnemometer",
    "Rejudging",
    "ServiceEvent",
    "Trend",
    "TrendSettings",
    "TrendStatus",
    "TunnelControl",
    "TunnelDoubt",
    "VerdictChange",
    "trend_label",
]
