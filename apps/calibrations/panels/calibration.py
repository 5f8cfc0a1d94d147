"""A calibration's own panels."""

from collections.abc import Iterator

from django.urls import reverse

from apps.accounts.models import Customer
from apps.core.roles import SIGNATORIES, STAFF, Actor, Role
from apps.instruments.models import Rotor
from apps.tunnels.models import Tunnel
from apps.web.panels import Facts, Panel, facts_of, facts_panel, if_visible, list_panel, notice
from apps.web.values import Link, figure

from ..models import STANDING, Calibration, CalibrationStatus, Stage
from ..services import disclosure, review
from ..tables import CalibrationTable
from . import results


def actions(calibration: Calibration, user: Actor) -> list[Link]:
    links = []
    if user.role in STAFF and calibration.status in STANDING:
        links.append(Link("As found or as left", reverse("calibration-stage", args=[calibration.pk])))
    if user.role in SIGNATORIES and review.can_be_shown(calibration):
        links.append(Link("Release to the customer", reverse("calibration-release", args=[calibration.pk])))
    if user.role in SIGNATORIES and review.can_be_rejected(calibration):
        links.append(Link("Reject", reverse("calibration-reject", args=[calibration.pk])))
    return links


def _facts(calibration: Calibration, user: Actor) -> Facts:
    facts = [("Anemometer", calibration.anemometer), ("Model", str(calibration.anemometer.model))]
    if user.role in Customer.readers:
        facts += facts_of(calibration, ["customer"])
    facts += facts_of(calibration, ("rotor", "run", "external_laboratory", "external_reference"))
    if calibration.setup:
        facts += [(name.title(), calibration.setup.content[name]["name"]) for name in ("tunnel", "procedure")]
    elif calibration.tunnel:
        facts.append(("Tunnel", calibration.tunnel.name))
    stage = disclosure.stage(calibration, user)
    facts.append(("Before or after service", stage and Stage(stage).label))
    facts += facts_of(calibration, ("reviewed_by", "reviewed_at", "deviation_note"))
    facts.append(("Rejection reason", disclosure.rejection_reason(calibration, user)))
    return [(label, if_visible(value, user)) for label, value in facts if value]


def notices(calibration: Calibration, user: Actor) -> Iterator[Panel]:
    if calibration.status in (
        CalibrationStatus.SUPERSEDED,
        CalibrationStatus.WITHDRAWN,
        CalibrationStatus.REJECTED,
    ):
        later = (
            Calibration.visible_to(user)
            .filter(run=calibration.run_id or 0, pk__gt=calibration.pk)
            .order_by("pk")
            .last()
        )
        link = Link("Open the latest result", later.get_absolute_url()) if later else None
        yield notice(f"This result is {calibration.status}. Do not use its constants.", "warn", link)
    elif (
        calibration.status == CalibrationStatus.PENDING
        and calibration.uncertainty_problem
        and calibration.run
    ):
        link = Link("Open the run", calibration.run.get_absolute_url())
        yield notice(f"This run cannot be certified. {calibration.uncertainty_problem}", "bad", link)


def _further_figures(calibration: Calibration) -> Facts:
    facts: Facts = [
        ("Slope per turn, m·A (m)", figure(calibration.slope_per_revolution, 4)),
        ("Calibration length (m per radian)", figure(calibration.calibration_length_m, 4)),
        ("Anemometer factor K", figure(calibration.anemometer_factor, 3)),
        ("Covariance of A and B", calibration.covariance and f"{calibration.covariance:.3g}"),
        ("Mean air density (kg/m³)", figure(calibration.air_density_kgm3, 4)),
        ("Blockage ratio", figure(calibration.blockage_ratio, 4)),
    ]
    if calibration.setup and any(point["dynamic_pressure_pa"] is not None for point in calibration.points):
        factors = calibration.setup.content["factors"]
        facts += facts_of(Tunnel(**factors), sorted(factors))
    return [*facts, ("Software version", calibration.software_version)]


def constants(calibration: Calibration, user: Actor) -> Iterator[Panel]:
    summary = results.summary(calibration, with_warnings=user.role != Role.CUSTOMER)
    yield Panel(template="components/tiles.html", context=summary)


def facts(calibration: Calibration, user: Actor) -> Iterator[Panel]:
    yield facts_panel(_facts(calibration, user))


def checks(calibration: Calibration) -> Iterator[Panel]:
    if calibration.checks:
        summary = results.summary(calibration, with_warnings=False)
        yield Panel("Checks", template="calibrations/checks.html", context=summary)


def corrections_made(calibration: Calibration, user: Actor) -> Iterator[Panel]:
    if user.role in STAFF and (table := results.corrections_table(calibration)).rows:
        yield Panel("Corrections of the run", table)


def fit(calibration: Calibration) -> Iterator[Panel]:
    if calibration.points:
        yield results.charts_panel(calibration, "Fit")
        yield results.points_panel(calibration)


def further_figures(calibration: Calibration) -> Iterator[Panel]:
    yield facts_panel(_further_figures(calibration), "Further figures")


def calibrations_of_rotor(rotor: Rotor, user: Actor) -> Iterator[Panel]:
    yield list_panel(CalibrationTable, user, "rotor", rotor, "None with this rotor yet.")
