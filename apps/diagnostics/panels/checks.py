"""What several pages show of a rotor check."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.urls import reverse

from apps.anemometry.rotor import Limits
from apps.anemometry.rounding import fixed
from apps.calibrations.models import Run
from apps.core.roles import STAFF, Actor, Role
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.panels import Panel, chart_panel, facts_of, facts_panel
from apps.web.tables import Column, Table
from apps.web.values import Link, State, figure

from .. import charts
from ..forms import LIMIT_FIELDS
from ..models import Basis, HarmonicLimits, RotorHealth, Signal, SignalStatus
from ..services import judging
from ..tables import percent, verdict_state


def tiles(health: RotorHealth) -> list[tuple[str, str, str]]:
    def shown(fraction: float | None) -> str:
        return "–" if fraction is None else f"{fixed(100 * fraction, 3)} %"

    judged = "Change from the baseline" if health.basis == Basis.OWN_BASELINE else "Figure judged"
    limits = f"suspect at {shown(health.suspect_limit)}, damaged at {shown(health.damaged_limit)}"
    return [
        (judged, shown(health.measure), limits if health.suspect_limit else ""),
        ("First harmonic ω₁/ω₀", shown(health.first_harmonic), "with the encoder disc's own"),
        ("Third harmonic ω₃/ω₀", shown(health.third_harmonic), "from the three cups"),
    ]


def run_fact(run: Run, user: Actor) -> tuple[str, Run | str]:
    """A tunnel account sees the check of a run for which it sent signals, but not always that run."""
    return "Run", run if Run.visible_to(user).filter(pk=run.pk).exists() else str(run)


def signals_panel(run: Run, user: Actor) -> Panel:
    signals = list(Signal.visible_to(user).filter(run=run).defer("preview"))
    counted = judging.counting(signals)

    def standing(signal: Signal) -> State:
        if signal.set_aside_reason:
            return State("Set aside")
        return (
            State("Replaced")
            if signal.status == SignalStatus.ANALYSED and signal not in counted
            else State.of(SignalStatus(signal.status))
        )

    def amplitude(order: int) -> Any:
        return lambda signal: next(
            (
                percent(each["amplitude"])
                for each in signal.analysis.get("harmonics", [])
                if each["order"] == order
            ),
            None,
        )

    columns = (
        Column(
            "Wind speed", lambda signal: Link(f"{signal.wind_speed_mps:g} m/s", signal.get_absolute_url())
        ),
        Column("File", "file_name"),
        Column("Status", standing),
        Column(
            "Rotation (Hz)",
            lambda signal: figure(signal.analysis.get("rotation_frequency_hz"), 3),
            number=True,
        ),
        Column("Turns", lambda signal: signal.analysis.get("turns"), number=True),
        Column(charts.FIRST, amplitude(1), number=True),
        Column(charts.THIRD, amplitude(3), number=True),
        Column("Remarks", lambda signal: signal.error or " ".join(signal.warnings)),
    )
    links = (
        [Link("Add signals", reverse("run-signals", args=[run.pk]))]
        if user.role in STAFF and not run.abandoned
        else []
    )
    empty = "None. Add recordings of the pulses to have the rotor checked for damage."
    return Panel("Signals", Table(columns, signals, hide_empty=True), empty, links=links)


def life_panel(anemometer_id: int, user: Actor) -> Panel | None:
    checks = list(RotorHealth.visible_to(user).filter(run__anemometer=anemometer_id).select_related("run"))
    if not checks:
        return None
    columns = (
        Column("Date", lambda health: Link(str(health.run.performed_on), health.get_absolute_url())),
        Column("Verdict", verdict_state),
        Column("Basis", "basis"),
        Column(charts.FIRST, lambda health: percent(health.first_harmonic), number=True),
        Column("Figure judged (%)", lambda health: percent(health.measure), number=True),
    )
    measured = [health for health in checks[::-1] if health.first_harmonic is not None]
    life = [charts.life_chart(measured)] if len(measured) > 1 else []
    return chart_panel("Rotor checks of this instrument", *life, table=Table(columns, checks))


def population_panel(model: AnemometerModel, user: Actor, own: RotorHealth | None = None) -> Panel | None:
    units = list(judging.healthy_units(model).values())
    # With few units, a histogram would tell a customer about single instruments of others.
    if not units or (user.role == Role.CUSTOMER and len(units) < Limits().fewest_units):
        return None
    figures = []
    rows = []
    for index, (name, axis) in enumerate(
        (("first_harmonic", charts.FIRST), ("third_harmonic", charts.THIRD))
    ):
        if values := sorted(value for unit in units if (value := unit[index]) is not None):
            mine = getattr(own, name, None)
            figures.append(charts.histogram(values, mine, axis))
            quartiles = {f"q{part}": percent(values[(len(values) - 1) * part // 4]) for part in (1, 2, 3)}
            rows.append({"name": axis, "own": percent(mine), **quartiles})
    labels = {"q1": "Lower quartile", "q2": "Median", "q3": "Upper quartile", "own": "This unit"}
    table = Table(
        [Column("Harmonic", "name"), *(Column(text, key, number=True) for key, text in labels.items())],
        rows,
        hide_empty=True,
    )
    note = (
        f"From {Limits().fewest_units} other healthy units on, "
        "they set the limit for a unit without a baseline."
    )
    return chart_panel("The model's healthy units", *figures, table=table, note=note)


def signals_of_run(run: Run, user: Actor) -> Iterator[Panel]:
    panel = signals_panel(run, user)
    has_signals = panel.table and panel.table.rows
    can_get_signals = panel.links and run.anemometer.model.pulses_per_revolution
    if has_signals or can_get_signals:
        yield panel


def checks_of_instrument(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
    if panel := life_panel(anemometer.pk, user):
        yield panel


def limits_of_model(model: AnemometerModel, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF or not model.pulses_per_revolution:
        return
    limits = facts_panel(facts_of(HarmonicLimits.of(model), LIMIT_FIELDS), "Harmonic limits")
    yield replace(limits, links=[Link("Edit the limits", reverse("anemometermodel-limits", args=[model.pk]))])
    if population := population_panel(model, user):
        yield population
