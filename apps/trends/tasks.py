from functools import partial

from apps.core import jobs
from apps.core.jobs.rejudging import SOURCES
from apps.instruments.models import AnemometerModel
from apps.tunnels.models import Tunnel

from .models import HistoryImport, ImportStatus, Rejudging
from .services import control, imports, refreshing, rejudging, verdict_sources

jobs.KINDS[refreshing.INSTRUMENTS] = jobs.Kind(
    "Following the instruments", AnemometerModel, refreshing.follow_instruments
)
jobs.KINDS[refreshing.MODEL] = jobs.Kind(
    "Following the model", AnemometerModel, refreshing.follow_model, queue=jobs.SIGNALS, rest_seconds=1
)
jobs.KINDS[refreshing.TUNNEL] = jobs.Kind("Charting the tunnel", Tunnel, control.chart_tunnel)
jobs.KINDS[imports.CHECK] = jobs.Kind(
    "Checking past results",
    HistoryImport,
    imports.check,
    imports.give_up,
    partial(imports.resume, ImportStatus.CHECKING),
    jobs.SIGNALS,
)
jobs.KINDS[imports.STORE] = jobs.Kind(
    "Importing past results",
    HistoryImport,
    imports.store,
    imports.give_up,
    partial(imports.resume, ImportStatus.IMPORTING),
    jobs.SIGNALS,
)
jobs.KINDS[rejudging.REJUDGE] = jobs.Kind(
    "Comparing the verdicts after an upgrade", Rejudging, rejudging.rejudge, rest_seconds=2
)

SOURCES["ageing"] = verdict_sources.TRENDS
SOURCES["control_chart"] = verdict_sources.CHARTS
