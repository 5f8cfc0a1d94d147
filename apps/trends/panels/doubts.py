"""Doubts about a tunnel, on other records' pages."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from apps.calibrations.models import Calibration, CalibrationStatus
from apps.core.roles import STAFF, Actor
from apps.tunnels.models import Tunnel
from apps.web.panels import Panel, list_panel, notice
from apps.web.tables import Column, Table, itself
from apps.web.values import Link

from ..models import DoubtStatus, TunnelDoubt
from ..services import doubt_notices
from ..tables import TunnelDoubtTable

MOST_LISTED = 100
MOST_NOTICES = 5
CERTIFICATE_COLUMNS = (
    Column("Certificate", itself),
    Column("Customer", "customer__name"),
    Column("Anemometer", "calibration__anemometer"),
    Column("Run on", "calibration__performed_on"),
    Column("Issued on", "issued_on"),
)


def standing_notices(rows: QuerySet[TunnelDoubt]) -> Iterator[Panel]:
    standing = list(rows.filter(status=DoubtStatus.STANDING).select_related("tunnel").defer("evidence"))
    for doubt in standing[:MOST_NOTICES]:
        text = (
            f"{doubt.tunnel} may have been out of control: its reference anemometer left its limits "
            f"{doubt_notices.span_text(doubt)}. Runs from that time need a deviation note "
            "until a signatory clears the doubt."
        )
        yield notice(text, "bad", Link("Open the doubt", doubt.get_absolute_url()))
    if len(standing) > MOST_NOTICES:
        link = Link("List them", f"{reverse('tunneldoubt-list')}?status={DoubtStatus.STANDING}")
        yield notice(f"More doubts about tunnels stand: {len(standing) - MOST_NOTICES}.", "bad", link)


def on_tunnel(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    rows = TunnelDoubt.visible_to(user).filter(tunnel=tunnel)
    known = list(rows.defer("evidence"))
    if not known:
        return
    if silent := list(doubt_notices.silent_under([each for each in known if each.holds])[: MOST_LISTED + 1]):
        note = doubt_notices.DECISION
        if len(silent) > MOST_LISTED:
            note += f" These are the first {MOST_LISTED}; each doubt's page exports all of its own."
        table = Table(CERTIFICATE_COLUMNS, silent[:MOST_LISTED], cards=True)
        yield Panel("Certified before the doubt was known", table, note=note)
    yield list_panel(TunnelDoubtTable, user, "tunnel", tunnel, hide=["Tunnel"])


def on_result(calibration: Calibration, certificates: QuerySet[Any], user: Actor) -> Iterator[Panel]:
    """For the page of a calibration, or of one of its certificates."""
    if user.role not in STAFF:
        return
    holding = doubt_notices.holding_over(calibration)
    if not holding:
        return
    link = Link("Open the doubt", holding[0].get_absolute_url())
    if silent := doubt_notices.silent(certificates).first():
        text = (
            f"The tunnel came into doubt after {silent} was issued. "
            "The customer has not been told. Only a signatory's decision to amend or withdraw it tells them."
        )
        yield notice(text, "warn", link)
    elif calibration.status == CalibrationStatus.PENDING:
        yield notice(
            "The tunnel is in doubt for this run, so its certificate needs a deviation note.", "bad", link
        )
