"""From a run's readings to the digits of its issued certificate."""

import csv
import io
import re

import numpy as np
import pytest
from lxml import etree

from tests import published
from tests.lab import pdf_text

# In mm/s, from Deutsche WindGuard's example certificate (IEA Wind Task 43, BSD-3-Clause).
DEVIATIONS = [-9, -10, -5, 28, 28, 12, -18, -23, -8, 16, -8, 1, -5]
DEVIATION_UNCERTAINTIES = [51, 52, 53, 55, 64, 74, 87, 80, 70, 59, 53, 53, 51]

FACTORS = {"blockage_factor": 1.005, "calibration_factor": 1.02, "pitot_head_coefficient": 0.997}
# Quantity, value, distribution and the standard uncertainty that they stand for.
BUDGET = [
    ("calibration_factor", 0.012, "normal_k2", 0.006),
    ("blockage_factor", 0.003, "triangular", 0.003 / 6**0.5),
    ("pitot_head_coefficient", 0.001, "normal", 0.001),
    ("dynamic_pressure", 0.1, "rectangular", 0.1 / 3**0.5),
    ("temperature", 0.8, "u_shaped", 0.8 / 2**0.5),
]
FLOOR_MPS = 0.055
SAMPLES = 30
EXCLUDED = 3


def test_windguard_deviations_and_their_uncertainties(lab):
    points = lab.calibrate()["points"]
    for name, printed in (
        ("residual_mps", DEVIATIONS),
        ("residual_uncertainty_mps", DEVIATION_UNCERTAINTIES),
    ):
        # The certificate was computed from unrounded readings, so its last digit may differ.
        assert [1000 * point[name] for point in points] == pytest.approx(printed, abs=0.6)


def density(temperature, pressure, humidity, **_):
    """The sum of the dry air's and the vapour's, each an ideal gas."""
    kelvin = temperature + 273.15
    vapour = humidity / 100 * 2.05e-5 * np.exp(0.0631846 * kelvin)
    return (100 * pressure - vapour) / (287.05 * kelvin) + vapour / (461.5 * kelvin)


def speed(dynamic_pressure, blockage_factor, calibration_factor, pitot_head_coefficient, **air):
    true_pressure = dynamic_pressure * calibration_factor / pitot_head_coefficient
    return blockage_factor * np.sqrt(2 * true_pressure / density(**air))


def moved_by(inputs, name, uncertainty):
    """By central differences."""
    higher, lower = (speed(**inputs | {name: inputs[name] + side * uncertainty / 100}) for side in (1, -1))
    return 50 * (higher - lower)


def two_digits(uncertainty):
    return to_match(uncertainty, uncertainty)


def to_match(value, uncertainty, more=0):
    return f"{value:z.{1 - int(f'{uncertainty:.1e}'.partition('e')[2]) + more}f}"


def simulated_run():
    steps = np.arange(13)
    return {
        "dynamic_pressure": 0.568 * np.square(published.SPEEDS),
        "temperature": 21.03 + 0.02 * steps**2,
        "pressure": 1003.01 - 0.03 * steps**2,
        "humidity": 61.02 - 0.1 * steps**2,
        "output": np.array(published.FREQUENCIES),
    }


def issue(lab, run):
    lab.admin.patch(f"tunnels/{lab.tunnel}/", FACTORS | {"test_section_area_m2": 0.8})
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"uncertainty_floor_mps": FLOOR_MPS})
    lab.admin.patch(f"anemometer-models/{lab.model}/", {"frontal_area_cm2": 170})
    for quantity, value, distribution, _ in BUDGET:
        line = {"source": quantity, "quantity": quantity, "value": value, "distribution": distribution}
        lab.add("budget-lines", tunnel=lab.tunnel, **line)
    names = ("dynamic_pressure_pa", "temperature_c", "pressure_hpa", "humidity_percent", "frequency_hz")
    points = [
        dict(zip(names, row, strict=True))
        | {
            "dynamic_pressure_sd_pa": 0.02 * row[0],
            "frequency_sd_hz": 0.01 * row[-1],
            "sample_count": SAMPLES,
        }
        for row in np.transpose(list(run.values())).tolist()
    ]
    sent = lab.technician.post("runs/", lab.run_body(points))["id"]
    lab.work()
    exclusion = {"excluded": True, "reason": "A door was open."}
    lab.technician.patch(f"runs/{sent}/points/{EXCLUDED}/", exclusion)
    certificate = lab.certify(lab.result_of(sent), deviation_note="One point is left out.")
    return {
        kind: lab.customer.get(f"certificates/{certificate['id']}/{kind}/") for kind in ("csv", "pdf", "dcc")
    }


def expected_of(run):
    """The certificate's facts and table by NumPy alone, rounded by Python's formatting."""
    inputs = {name: np.delete(values, EXCLUDED - 1) for name, values in run.items()} | FACTORS
    speeds = speed(**inputs)
    outputs = inputs["output"]
    parts = [moved_by(inputs, quantity, standard) for quantity, *_, standard in BUDGET]
    parts.append(moved_by(inputs, "dynamic_pressure", 0.02 * inputs["dynamic_pressure"] / SAMPLES**0.5))
    of_speeds = np.maximum(2 * np.linalg.norm(parts, axis=0), FLOOR_MPS)
    assert 0 < np.count_nonzero(of_speeds == FLOOR_MPS) < len(speeds)
    of_outputs = 2 * 0.01 * outputs / SAMPLES**0.5
    (slope, offset), covariance = np.polyfit(outputs, speeds, 1, cov=True)
    of_slope, of_offset = np.sqrt(covariance.diagonal())
    fitted = np.polyval([slope, offset], outputs)
    facts = {
        "slope": to_match(slope, of_slope, 2),
        "slope_uncertainty_k1": two_digits(of_slope),
        "offset": to_match(offset, of_offset, 2),
        "offset_uncertainty_k1": two_digits(of_offset),
        "covariance": f"{covariance[0, 1]:.2e}",
        "correlation": f"{np.corrcoef(outputs, speeds)[0, 1]:.8f}",
        "residual_sd": two_digits(np.std(speeds - fitted, ddof=2)),
        "blockage_ratio": f"{0.017 / 0.8:.5f}",
    }
    air = {name: (inputs[name], 1) for name in ("temperature", "pressure", "humidity")}
    for name, (values, places) in (air | {"air_density": (density(**inputs), 3)}).items():
        facts |= {
            f"{name}_{kind}": f"{getattr(values, kind)():.{places}f}" for kind in ("min", "mean", "max")
        }
    of_residuals = np.sqrt(of_speeds**2 + (slope * of_outputs) ** 2)
    rows = zip(speeds, of_speeds, outputs, of_outputs, fitted, of_residuals, strict=True)
    table = [
        [
            to_match(v, u_v),
            two_digits(u_v),
            to_match(f, u_f),
            two_digits(u_f),
            to_match(line, u),
            to_match(v - line, u),
            two_digits(u),
        ]
        for v, u_v, f, u_f, line, u in rows
    ]
    return facts, table


def test_every_figure_of_a_certificate_from_pitot_readings(lab):
    files = issue(lab, simulated_run())
    (facts, table) = expected_of(simulated_run())
    rows = list(csv.reader(io.StringIO(files["csv"].decode("utf-8-sig"), newline="")))
    gap = rows.index([])
    assert {name: value for name, value, _ in rows[:gap] if name in facts} == facts
    assert [row[2:] for row in rows[gap + 2 :]] == table
    assert [row[1] for row in rows[gap + 2 :]] == ["rising"] * 6 + ["falling"] * 6

    text = " ".join(pdf_text(files["pdf"]).replace("−", "-").split())
    assert [row for row in table if " ".join(row) not in text] == []
    mantissa, exponent = facts["covariance"].split("e")
    assert re.search(rf"covariance is {mantissa} ?. ?10 ?{int(exponent)}", text)
    assert [value for name, value in facts.items() if name != "covariance" and value not in text] == []

    dcc = etree.fromstring(files["dcc"])
    assert dcc.findtext(".//*[@id='covariance']//{*}value") == facts["covariance"]
    assert dcc.findtext(".//*[@id='fitted_speed']//{*}valueXMLList").split() == [row[4] for row in table]
