"""An assessment as CSV, for its page and its route."""

from django.conf import settings
from django.http import HttpResponseBase

from apps.core.errors import Conflict
from apps.web.tables import Column, csv_download

from ..forms.assessments import PRICE_FIELDS, SITE_FIELDS
from ..models import AepAssessment
from .outcomes import EFFECTS, figure_names, table_rows


def assessment_csv(assessment: AepAssessment) -> HttpResponseBase:
    """A row for each mean speed of its page's table, each with all that went into it."""
    if not (outcome := assessment.outcome):
        raise Conflict("This assessment has no figures.")
    calibration = assessment.calibration
    sample = ["Sample lab: simulated data."] if settings.DEMO else []
    shared = {
        "serial_number": calibration.anemometer.serial_number,
        "calibrated_on": calibration.performed_on,
        **{name: getattr(calibration, name) for name in ("slope", "offset")},
        "slope_unit": calibration.output_type.slope_unit,
        "power_curve": assessment.power_curve.name,
        **{
            name: getattr(assessment, name)
            for name in (
                *SITE_FIELDS,
                "calibration_air_density_kgm3",
                "weibull_shape",
                *PRICE_FIELDS,
            )
        },
        "sensitivity_basis": assessment.basis,
        **{
            name: value
            for name, value in (outcome["sensitivity"] or {}).items()
            if "per_density" in name or name == "covariance"
        },
        **{name: outcome.get(name) for name in ("site_slope", "site_offset")},
        "warnings": " ".join([*sample, *outcome["warnings"]]),
        "computed_at": assessment.computed_at,
    }
    figures = ["mean_speed_mps", "aep_mwh", *figure_names(list(EFFECTS))]
    columns = [Column(name, name) for name in (*figures, *shared)]
    rows = [dict.fromkeys(figures) | row | shared for row in table_rows(assessment)]
    return csv_download(f"energy-{calibration.anemometer}-{assessment.pk}", columns, rows)
