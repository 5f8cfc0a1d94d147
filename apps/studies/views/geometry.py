from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from django.core.exceptions import ValidationError
from django.template.defaultfilters import pluralize
from django.urls import reverse

from apps.anemometry.aerodynamics.laws import Form
from apps.anemometry.aerodynamics.rotors import SAME_SIZE, Dimensions
from apps.anemometry.aerodynamics.study import JUDGED_AT_MPS, CannotPredict, Prediction, Study
from apps.anemometry.rounding import fixed
from apps.core.roles import STAFF
from apps.web.panels import Panel, chart_panel, facts_panel, notice
from apps.web.result_panels import headline, number_column
from apps.web.tables import Column, Table
from apps.web.values import Link, brief, figure
from apps.web.views.calculators import Result, TableCalculatorView

from .. import file_tables
from ..charts import geometry as charts
from ..forms import GeometryForm
from ..inputs import DIMENSIONS, EXAMPLE_C1
from ..services import records, rotor_rows, studies
from ..services.rotor_rows import RotorRows

SPEEDS_MPS = (4, 7, 10)
SYMBOLS = dict(
    zip("sδηξεφγμψ", ("s", "delta", "eta", "xi", "epsilon", "phi", "gamma", "mu", "psi"), strict=True)
)


ROTOR_COLUMNS = (
    Column("Cup diameter (mm)", lambda row: brief(row.rotor.cup_diameter_mm, 5), number=True),
    Column("Centre radius (mm)", lambda row: brief(row.rotor.cup_center_radius_mm, 5), number=True),
    Column("Calibrations", "rotor__calibrations", number=True),
    number_column("Slope per turn (m)", "rotor__slope_per_revolution", 4),
    number_column("Offset B (m/s)", "rotor__offset", 4),
    number_column("Radius ratio", "rotor__radius_ratio", 3),
    number_column("K", "rotor__anemometer_factor", 3),
    number_column("Residual of A_r (%)", "residual__slope_fraction", 2, 100),
    number_column("Residual of B (m/s)", "residual__offset_mps", 3),
    number_column("Error of A_r, left out (%)", "leave_one_out__slope_fraction", 2, 100),
    number_column("Error of B, left out (m/s)", "leave_one_out__offset_mps", 3),
    number_column(f"Error at {JUDGED_AT_MPS} m/s, left out (m/s)", "leave_one_out__speed_mps", 3),
)
SIZE_COLUMNS = (
    Column("Cup diameter (mm)", lambda size: brief(size.cup_diameter_mm, 4), number=True),
    Column("Rotors", lambda size: len(size.rotors), number=True),
    number_column("dA_r/dR_rc (m/mm)", "slope_per_revolution__slope", 5),
    number_column("A_r at R_rc = 0 (m)", "slope_per_revolution__intercept", 4),
    number_column("R² of A_r", "slope_per_revolution__r_squared", 5),
    number_column("dB/dR_rc (m/s per mm)", "offset__slope", 5),
    number_column("B at R_rc = 0 (m/s)", "offset__intercept", 4),
    number_column("R² of B", "offset__r_squared", 3),
)


def _prediction(study: Study, new: Prediction, basis: str, pulses: float | None, doubts: list[str]) -> Panel:
    errors = study.leave_one_out
    slope = offset = ""
    meaning = "The rotors are too few to say how far it can be trusted."
    if errors:
        slope = f"typically off by {fixed(100 * errors.rms.slope_fraction, 1)} %"
        offset = f"typically off by {fixed(errors.rms.offset_mps, 3)} m/s"
        meaning = (
            f"Predicted from the others, a measured rotor is typically {fixed(errors.rms.speed_mps, 2)} m/s "
            f"off at {JUDGED_AT_MPS} m/s, and at worst {fixed(errors.largest.speed_mps, 2)} m/s."
        )
    text = (
        f"Going by {basis}, a rotor with cups of {new.cup_diameter_mm:g} mm at a centre radius of "
        f"{new.cup_center_radius_mm:g} mm should have this line. {meaning} "
        "It is a design figure, and does not replace a calibration."
    )
    figures = [
        ("Slope per turn A_r, m", fixed(new.slope_per_revolution, 3), slope),
        ("Offset B, m/s", fixed(new.offset, 3), offset),
        ("Anemometer factor K", fixed(new.anemometer_factor, 2), f"radius ratio {new.radius_ratio:.3f}"),
    ]
    if pulses:
        remark = f"at {pulses:g} pulse{pluralize(pulses)} per turn"
        figures.insert(0, ("Slope A, (m/s)/Hz", f"{new.slope_per_revolution / pulses:#.4g}", remark))
    else:
        text += " Enter the pulses per turn to get the slope A."
    return headline(figures, text, [*doubts, *new.warnings])


def _factor_panel(study: Study, new: Prediction | None) -> Panel:
    shares = ", ".join(
        f"{fixed(100 * study.mean_offset_share(speed), 1)} % at {speed} m/s" for speed in SPEEDS_MPS
    )
    note = f"K leaves out the offset B, which on average adds {shares}."
    links = []
    if fit := study.improved_model:
        note += (
            f" The dashed line is the improved IDR/UPM model, fitted to the rotors below with "
            f"c₁/c₀ = {fit.c1_over_c0:.3f} and an eccentricity of {fit.eccentricity:.3f}."
        )
        # K tells the ratio alone, so c₁ keeps the example's size.
        values = {"c0": EXAMPLE_C1 / fit.c1_over_c0, "eccentricity": fit.eccentricity}
        values |= {name: getattr(new, name) for name in ("cup_diameter_mm", "cup_center_radius_mm") if new}
        query = {name: f"{value:.5g}" for name, value in values.items()}
        links.append(
            Link("Open the fit in the aerodynamic models", reverse("study-aerodynamics", query=query))
        )
    return chart_panel("K against the radius ratio", charts.factor_chart(study, new), note=note, links=links)


def _laws_panel(study: Study) -> Panel:
    laws = study.laws
    assert laws is not None
    shown = "".join(SYMBOLS)
    equations = "A_r = s·R_rc − S_c·(δ + η·S_c^−ξ) and B = (ε + φ·S_c^−γ)·R_rc − μ·S_c^−ψ"
    note = (
        f"{equations}, with R_rc in mm and the cup's area S_c in mm². "
        "The coefficients trade off against each other, so judge the predictions and not them."
    )
    if laws.form == Form.ONE_CUP_SIZE:
        shown = "sηεμ"
        note = "With one cup size the laws are straight lines: A_r = s·R_rc − η and B = ε·R_rc − μ, in mm."
    facts = [(symbol, brief(getattr(laws, SYMBOLS[symbol]), 6)) for symbol in shown]
    facts.append(("K of very long arms", figure(study.long_arm_factor, 2)))
    return replace(facts_panel(facts, "The fitted laws"), note=note)


def _panels(study: Study, new: Prediction | None, source: str) -> Iterator[Panel]:
    drawn = "The drawn lines are the laws, fitted to all rotors at once. " if study.laws else ""
    if len(study.rotors) > 1:
        yield chart_panel(
            "Against the centre radius",
            *charts.against_radius(study, new),
            table=Table(SIZE_COLUMNS, study.cup_sizes, hide_empty=True),
            note=f"{drawn}The table fits a straight line to each cup size alone. {source}",
        )
        yield _factor_panel(study, new)
    note = (
        f"{source} Calibrations of rotors whose dimensions agree within {100 * SAME_SIZE:g} % are averaged."
    )
    if study.laws:
        note += " Errors are law less measurement. Left out, a rotor is predicted from the others alone."
    errors = charts.error_charts(study) if study.laws else ()
    table = Table(ROTOR_COLUMNS, study.rotors, hide_empty=True)
    yield chart_panel("The measured rotors", *errors, table=table, note=note)
    if study.laws:
        yield _laws_panel(study)


@dataclass(frozen=True)
class Source:
    """Where the rotors came from, and any doubts about them."""

    name: str
    rows: RotorRows
    credit: str = ""
    warnings: Sequence[str] = ()


class RotorGeometryView(TableCalculatorView[GeometryForm]):
    roles = STAFF
    title = "Rotor geometry"
    form_class = GeometryForm
    export_name = "rotor-geometry"
    intro = (
        "How cup size and arm length set the calibration line of one model, and the line to expect of a "
        "rotor not yet built. Leave the new rotor's dimensions empty for one in the middle of those measured."
    )

    def get_initial(self) -> dict[str, Any]:
        return {"model": records.richest_model(self.user)}

    def _study(self, form: GeometryForm) -> tuple[Study, Source]:
        values = form.values
        model = form.cleaned_data["model"]
        if form.upload:
            rows = rotor_rows.from_table(form.upload.reading, values["anemometer"])
            rotors = rows.rotors
            part = (
                ""
                if values["anemometer"] in ("", file_tables.EVERY_ANEMOMETER)
                else f" ({values['anemometer']})"
            )
            name = f"{len(rotors)} row{pluralize(len(rotors))} of {form.upload.name}{part}"
            return studies.study_of(rotors, "file"), Source(name, rows)
        if not model:
            raise ValidationError({"model": "Choose a model, or upload a table."})
        pooled = records.rotors_of(self.user, model, values["cup_shape"])
        study = studies.study_of(
            pooled.rotors, "cup_shape" if values["cup_shape"] else "model", pooled.warnings
        )
        name = f"{len(pooled.rotors)} calibration{pluralize(len(pooled.rotors))} of the {model}"
        credit = (
            f" They include calibrations by {'; '.join(pooled.laboratories)}." if pooled.laboratories else ""
        )
        rows = rotor_rows.from_records(pooled, model.pulses_per_revolution)
        return study, Source(name, rows, credit, pooled.warnings)

    def get_result(self, form: GeometryForm) -> Result:
        values = form.values
        if not form.upload and not records.pool(self.user).exists():
            text = (
                "No calibration has a rotor with its cup diameter and centre radius yet. "
                "Record them on the rotors, or upload a table."
            )
            return Result([notice(text, link=Link("Open the rotors", reverse("rotor-list")))])
        study, source = self._study(form)
        middle = study.cup_sizes[len(study.cup_sizes) // 2]
        wanted = Dimensions(
            values["cup_diameter_mm"] or round(middle.cup_diameter_mm, 1),
            values["cup_center_radius_mm"] or round(fmean(r.cup_center_radius_mm for r in middle.rotors), 1),
        )
        for each in DIMENSIONS:
            form.fields[each.name].widget.attrs["placeholder"] = f"{getattr(wanted, each.name):g}"
        doubts = [*source.warnings, *source.rows.outliers(), *study.warnings]
        pulses = values["pulses_per_revolution"] or source.rows.pulses_per_revolution
        new: Prediction | None = None
        try:
            new = study.predict(wanted)
        except CannotPredict as error:
            panels = [notice(text, "warn") for text in (*doubts, f"No prediction. {error}")]
        else:
            panels = [_prediction(study, new, source.name, pulses, doubts)]
        panels += _panels(study, new, f"From {source.name}.{source.credit}")
        return Result(panels, ROTOR_COLUMNS, study.rotors)
