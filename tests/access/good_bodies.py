"""Requests that succeed, for routes whose first checks a random body would hardly ever pass."""

from apps.energy.models import PowerCurve
from tests import published
from tests.diagnostics.recordings import as_text, edges
from tests.dynamics.sending import TILT, tilt_table
from tests.energy.test_assessments import GIVEN, POINTS
from tests.studies.test_aerodynamics import CSV, TABLE
from tests.tabular import samples
from tests.trends.lab import HEADING, row

ROTORS = [
    {
        "cup_diameter_mm": cup,
        "cup_center_radius_mm": arm,
        "slope_per_revolution": arm / 50 - cup / 200,
        "offset": 0.2,
    }
    for cup in (40, 50, 60)
    for arm in (60, 80, 100)
]
WIND = "Time (s),Speed (m/s),Direction (°)\n" + "".join(
    f"{n},{8 + n % 3},{260 + n % 20}\n" for n in range(130)
)


def good_bodies(lab):
    asked = {
        "calibration": lab.ids["calibration"],
        "power_curve": PowerCurve.objects.filter(shared=True).first().pk,
    }
    rotors = "Cup diameter (mm),Cup centre radius (mm),Slope per revolution (m),Offset (m/s)\n"
    rotors += "\n".join(",".join(map(str, rotor.values())) for rotor in ROTORS)
    return {
        "api-aep_assessments-list": asked
        | GIVEN
        | {"site_air_density_kgm3": 1.1, "calibration_air_density_kgm3": 1.2},
        "api-aerodynamic-models": {"force_table": TABLE},
        "api-anemometer-factor": {"model": "kondo", "c1_over_c0": 2.5},
        "api-anemometer_models-list": {"manufacturer": "Maker", "name": "New", "pulses_per_revolution": 2},
        "api-anemometers-dynamic-tests": TILT | {"file": tilt_table().encode()},
        "api-calibrations-aerodynamic-models": {"force_table": TABLE},
        "api-cup-and-vane": {"file": WIND.encode(), "period_minutes": 1},
        "api-force-curve-file": {"file": CSV.encode()},
        "api-history_imports-list": {"file": f"{HEADING}\n{row('AN-1', 3)}".encode(), "model": lab.model},
        "api-overspeeding-surface-layer": {"distance_constant_m": 2, "height_m": 10, "mu1": 0, "mu2": 1}
        | dict.fromkeys(("intensity_u", "intensity_v", "intensity_w"), 0.1),
        "api-power_curves-list": {"name": "New", "points": POINTS},
        "api-power_curves-upload": {
            "name": "New",
            "file": b"Speed (m/s),Power (kW)\n3,0\n8,900\n12,2000\n25,2000",
        },
        "api-procedures-list": {
            "code": "new",
            "name": "New",
            "min_points": 3,
            "min_speed_mps": 4,
            "max_speed_mps": 16,
        },
        "api-rotor-geometry": {
            "rotors": ROTORS,
            "predict": [{"cup_diameter_mm": 45, "cup_center_radius_mm": 70}],
        },
        "api-rotor-geometry-file": {"file": rotors.encode()},
        "api-runs-list": lab.run_body(),
        "api-runs-point": {"frequency_hz": 81, "reason": "A slip."},
        "api-runs-points": published.points()[0],
        "api-runs-preview": {"file": samples.table().encode()},
        "api-runs-signals": {
            "file": as_text(edges(turns=20)).encode(),
            "kind": "edges",
            "wind_speed_mps": 10,
        },
    }


def unfinished_records(lab):
    """Ids for the routes that the finished records would answer with 409."""
    pending = lab.calibrate(mounting_diameter_mm=34)["id"]
    still_open = lab.add("runs", **lab.run_body(complete=False))
    return dict.fromkeys(("api-approve", "api-draft", "api-calibrations-reject"), pending) | dict.fromkeys(
        ("api-runs-points", "api-runs-complete", "api-runs-abandon"), still_open
    )
