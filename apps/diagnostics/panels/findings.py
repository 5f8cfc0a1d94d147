"""A rotor's finding, on the pages of the records that it concerns."""

from collections.abc import Iterator

from apps.calibrations.models import Run
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer
from apps.web.panels import Panel, notice
from apps.web.values import Link

from ..models import RotorHealth
from ..services import findings, verdicts
from ..tables import verdict_state


def _verdict_notice(health: RotorHealth, when: str = "") -> Panel:
    text = f"Rotor check{when}: {verdict_state(health).text.lower()}. {health.reason}"
    return notice(text, verdict_state(health).tone, Link("Open the rotor check", health.get_absolute_url()))


def finding_of_run(run: Run | None, user: Actor) -> Iterator[Panel]:
    if run is None:
        return
    checks = RotorHealth.visible_to(user).filter(run=run)
    if checks.exists() and not verdicts.up_to_date(run):
        yield notice(
            "A worker is analysing this instrument's signals; the rotor's verdict may change.", live=True
        )
    if (health := checks.first()) and health.finding_reason:
        yield _verdict_notice(health)
    if user.role in STAFF:
        subject = findings.Subject.of(run)
        found = findings.Records([subject]).standing(subject)
        if found and found.run_id != run.pk:
            yield _verdict_notice(found, f" of {found.run.performed_on}, which still stands")


def finding_of_instrument(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
    finding = findings.of_instruments(user, [anemometer]).get(anemometer.pk)
    if finding and finding.check:
        yield _verdict_notice(finding.check, f" of {finding.day}")
    elif finding:
        yield notice(f"An earlier check found the rotor {finding.verdict}. That finding still stands.", "bad")
