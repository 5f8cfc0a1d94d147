from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from apps.core.roles import Actor
from apps.web.panels import Panel, facts_of, facts_panel
from apps.web.values import Link

from ..forms import SETTING_FIELDS
from ..models import TrendSettings


def trend_settings(user: Actor) -> Iterator[Panel]:
    panel = facts_panel(facts_of(TrendSettings.current(), SETTING_FIELDS), "Trend settings")
    links = [Link("Edit", reverse("trend-settings"))] if user.role in TrendSettings.writers else []
    yield replace(panel, links=links)
