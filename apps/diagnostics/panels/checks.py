"""What several pages show of a rotor check."""

from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from apps.anemometry.rotor import Limits
from apps.anemometry.rounding import fixed, readable
from apps.calibrations.models import Run
from apps.core.roles import STAFF, Actor, Role
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.panels import Panel, chart_panel, facts_of, facts_panel, tiles
from apps.web.tables import Column, Table
from apps.web.values import Figure, Link, State, figure

from .. import charts
from ..forms import LIMIT_FIELDS
from ..models import HarmonicLimits, RotorHealth, Signal, SignalStatus
from ..services import judging
from ..tables import percent, verdict_state


def _in_percent(fraction: float | None) -> str:
    return "–" if fraction is None else f"{fixed(100 * fraction, 3)} %"


def figures_panel(health: RotorHealth) -> Panel:
    """The limits stand under the figure that they apply to."""
    limits = ""
    if health.suspect_limit:
        limits = (
            f"suspect at {_in_percent(health.suspect_limit)}, damaged at {_in_percent(health.damaged_limit)}"
        )
    figures = []
    first_remark = "with the encoder disc's own"
    if health.change is not None:
        figures.append(("Change from baseline", _in_percent(health.change), limits))
    elif limits:
        first_remark = limits
    figures.append(("First harmonic ω₁/ω₀", _in_percent(health.first_harmonic), first_remark))
    third_remark = "from the three cups"
    if health.third_high_limit is not None:
        low = _in_percent(health.third_low_limit)
        third_remark = f"this model's range is {low} to {_in_percent(health.third_high_limit)}"
    figures.append(("Third harmonic ω₃/ω₀", _in_percent(health.third_harmonic), third_remark))
    return tiles(*figures)


def run_fact(run: Run, user: Actor) -> tuple[str, Run | str]:
    """A tunnel account sees the check of a run for which it sent signals, but not always that run."""
    return "Run", run if Run.visible_to(user).filter(pk=run.pk).exists() else str(run)


def _signal_state(signal: Signal, counted: list[Signal]) -> State:
    if signal.set_aside_reason:
        return State("Set aside")
    if signal.status == SignalStatus.ANALYSED and signal not in counted:
        return State("Replaced")
    return State.of(SignalStatus(signal.status))


def _amplitude(signal: Signal, order: int) -> Figure | None:
    amplitudes = {each["order"]: each["amplitude"] for each in signal.analysis.get("harmonics", [])}
    return percent(amplitudes.get(order))


def _speed_link(signal: Signal) -> Link:
    return Link(f"{readable(signal.wind_speed_mps)} m/s", signal.get_absolute_url())


def signals_panel(run: Run, user: Actor) -> Panel:
    signals = list(Signal.visible_to(user).filter(run=run).defer("preview"))
    counted = judging.counting(signals)
    columns = (
        Column("Wind speed", _speed_link),
        Column("File", "file_name"),
        Column("Status", lambda signal: _signal_state(signal, counted)),
        Column(
            "Rotation (Hz)",
            lambda signal: figure(signal.analysis.get("rotation_frequency_hz"), 3),
            number=True,
        ),
        Column("Turns", lambda signal: signal.analysis.get("turns"), number=True),
        Column(charts.FIRST, lambda signal: _amplitude(signal, 1), number=True),
        Column(charts.THIRD, lambda signal: _amplitude(signal, 3), number=True),
        Column("Remarks", lambda signal: signal.error or " ".join(signal.warnings)),
    )
    links = []
    if user.role in STAFF and not run.abandoned:
        links.append(Link("Add signals", reverse("run-signals", args=[run.pk])))
    empty = "None. Add recordings of the pulses to have the rotor checked for damage."
    return Panel("Signals", Table(columns, signals, hide_empty=True), empty, links=links)


def spectrum_panel(health: RotorHealth, baseline: RotorHealth | None) -> Panel:
    spectra = {"This run": health.spectrum}
    if baseline:
        spectra["Baseline"] = baseline.spectrum
    rows = []
    for name, spectrum in spectra.items():
        amplitudes = {str(order): percent(amplitude) for order, amplitude in enumerate(spectrum, 1)}
        rows.append({"name": name, **amplitudes})
    orders = [str(order) for order in range(1, len(health.spectrum) + 1)]
    columns = [
        Column("ωᵢ/ω₀ (%), by order", "name"),
        *(Column(order, order, number=True) for order in orders),
    ]
    return chart_panel("Spectrum", charts.spectrum_chart(health, baseline), table=Table(columns, rows))


def life_panel(anemometer_id: int, user: Actor) -> Panel | None:
    checks = list(RotorHealth.visible_to(user).filter(run__anemometer=anemometer_id).select_related("run"))
    if not checks:
        return None
    columns = (
        Column("Date", lambda health: Link(str(health.run.performed_on), health.get_absolute_url())),
        Column("Verdict", verdict_state),
        Column("Basis", "basis"),
        Column(charts.FIRST, lambda health: percent(health.first_harmonic), number=True),
        Column("Change from baseline (%)", lambda health: percent(health.change), number=True),
    )
    measured = [health for health in checks[::-1] if health.first_harmonic is not None]
    life = [charts.life_chart(measured)] if len(measured) > 1 else []
    return chart_panel("Rotor checks of this instrument", *life, table=Table(columns, checks))


def population_panel(model: AnemometerModel, user: Actor, own: RotorHealth | None = None) -> Panel | None:
    units = list(judging.healthy_units(model).values())
    # With few units, a histogram would tell a customer about single instruments of others.
    if not units or (user.role == Role.CUSTOMER and len(units) < Limits().fewest_units):
        return None
    harmonics = (
        (charts.FIRST, [first for first, _ in units], own.first_harmonic if own else None),
        (
            charts.THIRD,
            [third for _, third in units if third is not None],
            own.third_harmonic if own else None,
        ),
    )
    histograms = []
    rows = []
    for name, values, own_value in harmonics:
        if not values:
            continue
        values.sort()
        histograms.append(charts.histogram(values, own_value, name))
        quartiles = {f"q{part}": percent(values[(len(values) - 1) * part // 4]) for part in (1, 2, 3)}
        rows.append({"name": name, "own": percent(own_value), **quartiles})
    columns = (
        Column("Harmonic", "name"),
        Column("Lower quartile", "q1", number=True),
        Column("Median", "q2", number=True),
        Column("Upper quartile", "q3", number=True),
        Column("This unit", "own", number=True),
    )
    table = Table(columns, rows, hide_empty=True)
    note = (
        f"From {Limits().fewest_units} other healthy units on, "
        "they set the range of the third harmonic, and the limit of the first for a unit without a baseline."
    )
    return chart_panel("The model's healthy units", *histograms, table=table, note=note)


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
