"""What the home page says after an upgrade with new rules."""

from collections.abc import Iterator
from datetime import timedelta

from django.utils import timezone

from apps.core.roles import Actor
from apps.web.panels import Panel, notice
from apps.web.values import Link

from ..models import Rejudging

SHOWN_FOR = timedelta(days=30)


def changed_verdicts(user: Actor) -> Iterator[Panel]:
    latest = Rejudging.visible_to(user).defer("verdicts_before").order_by("pk").last()
    if latest is None:
        return
    if latest.ended_at is None:
        yield notice("After the upgrade, a worker is working out every verdict again.", live=True)
    elif latest.change_count and timezone.now() - latest.ended_at < SHOWN_FOR:
        text = (
            f"Verdicts that changed with the upgrade of {timezone.localdate(latest.created_at)}: "
            f"{latest.change_count}. No certificate has changed."
        )
        yield notice(text, "warn", Link("List them", latest.get_absolute_url()))
