"""Certificate contents for the tests.

The 13 points are those of Deutsche WindGuard's example certificate, published by IEA Wind Task 43.
"""

import io
import math
import os
import statistics
from functools import cache
from pathlib import Path

import pytest
from PIL import Image
from pypdf import PdfReader

from apps.certificates.documents.bundle import Assets, make_bundle
from apps.certificates.documents.signing import generate_key

# Reference speed (m/s), its uncertainty, frequency (Hz), its uncertainty; k = 2.
WINDGUARD = [
    (3.936, 0.050, 80.67, 0.20),
    (6.088, 0.050, 127.60, 0.30),
    (8.136, 0.050, 172.15, 0.41),
    (9.994, 0.050, 211.91, 0.49),
    (11.975, 0.060, 255.10, 0.52),
    (13.941, 0.070, 298.31, 0.54),
    (16.019, 0.080, 344.26, 0.76),
    (14.969, 0.075, 321.48, 0.62),
    (12.941, 0.065, 276.94, 0.56),
    (10.968, 0.055, 233.40, 0.50),
    (8.996, 0.050, 190.96, 0.40),
    (7.060, 0.050, 148.54, 0.38),
    (5.033, 0.050, 104.49, 0.23),
]
KEY = generate_key("Sample laboratory")


def reference_file(name):
    folder = os.environ.get("CALIBRATION_LAB_REFERENCE")
    if not folder:
        pytest.skip("CALIBRATION_LAB_REFERENCE is not set")
    return Path(folder) / "formats" / name


def fitted(rows):
    """The points and the line of a content, by least squares."""
    speeds = [row[0] for row in rows]
    outputs = [row[2] for row in rows]
    slope, offset = statistics.linear_regression(outputs, speeds)
    residuals = [speed - slope * output - offset for speed, output in zip(speeds, outputs, strict=True)]
    scatter = math.hypot(*residuals) / math.sqrt(len(rows) - 2)
    mean = statistics.fmean(outputs)
    spread = sum((output - mean) ** 2 for output in outputs)
    points = [
        {
            "position": index + 1,
            "direction": "falling" if index and speed < speeds[index - 1] else "rising",
            "reference_speed_mps": speed,
            "reference_uncertainty_mps": speed_uncertainty,
            "output": output,
            "output_uncertainty": output_uncertainty,
            "fitted_speed_mps": speed - residuals[index],
            "residual_mps": residuals[index],
            "residual_uncertainty_mps": math.hypot(speed_uncertainty, slope * (output_uncertainty or 0)),
        }
        for index, (speed, speed_uncertainty, output, output_uncertainty) in enumerate(rows)
    ]
    line = {
        "slope": slope,
        "offset": offset,
        "slope_uncertainty": scatter / math.sqrt(spread),
        "offset_uncertainty": scatter * math.sqrt(1 / len(rows) + mean**2 / spread),
        "covariance": -mean * scatter**2 / spread,
        "correlation": statistics.correlation(outputs, speeds),
        "residual_sd_mps": scatter,
    }
    return {"points": points, "line": line}


def sweep(count, slope, offset, output_uncertainty=None, noise=0.02):
    """Rows that rise from 4 to 23 m/s and fall again."""
    steps = [4 + 19 * index / (count - 1) for index in range(count)]
    return [
        (
            speed,
            max(0.05, speed / 200),
            (speed - offset + noise * math.sin(7 * speed)) / slope,
            output_uncertainty,
        )
        for speed in steps[::2] + steps[1::2][::-1]
    ]


def equipment(name, number):
    return {
        "name": name,
        "serial_number": f"SN-{number}",
        "certificate_number": f"R-25-{number}",
        "calibrated_by": "Sample reference laboratory",
        "calibrated_on": "2025-11-03",
        "due_on": "2026-11-03",
    }


def changed(content, **changes):
    """A dictionary updates that part of the content; anything else replaces it."""
    merged = {
        key: content[key] | value if isinstance(value, dict) and content[key] else value
        for key, value in changes.items()
    }
    return content | merged


def ordinary(**changes):
    content = {
        "number": "CAL-2026-0042",
        "revision": 0,
        "sample": False,
        "software_version": "1.0.0",
        "verify_url": "https://lab.example/verify/Zk3v9Qw1xT7bLm2Rc8YpHd/",
        "received_on": "2026-03-02",
        "calibrated_on": "2026-03-04",
        "issued_on": "2026-03-05",
        "performed_by": "Sample technician",
        "authorised_by": "Sample signatory",
        "laboratory": {
            "name": "Sample Wind Laboratory",
            "address": "1 Tunnel Road\n12345 Sample Town\nDenmark",
            "country": "DK",
            "email": "certificates@lab.example",
            "accreditation_id": "",
            "wording": "The laboratory keeps the raw data of this calibration for ten years.",
        },
        "customer": {
            "name": "Sample Wind Farms",
            "address": "2 Ridge Lane\n54321 Sample City",
            "order_reference": "PO-7731",
            "recalibration_months": None,
        },
        "item": {
            "manufacturer": "Sample Instruments",
            "model": "Cup 100",
            "serial_number": "0412-877",
            "output": "frequency",
            "pulses_per_revolution": 37,
            "condition_on_receipt": "Used, no visible damage",
            "rotor": {
                "serial_number": "R-2210",
                "cup_shape": "conical",
                "cup_count": 3,
                "cup_diameter_mm": 80.0,
                "cup_center_radius_mm": 80.0,
            },
        },
        "procedure": {
            "name": "MEASNET, 13 points",
            "statement": "Thirteen speeds from 4 to 16 m/s, in rising and then falling steps.",
            "is_measnet": True,
            "conforms": True,
            "failed_checks": [],
            "unchecked": [],
            "deviation_note": "",
        },
        "tunnel": {
            "name": "Tunnel 1",
            "location": "",
            "test_section_area_m2": 1.0,
            "speeds_from_pitot": True,
            "calibration_factor": 1.02,
            "blockage_factor": 1.005,
            "pitot_head_coefficient": 0.997,
            "blockage_ratio": 0.0214,
            "mounting_diameter_mm": 33.7,
            "mounting_notes": "",
        },
        "ambient": {
            "temperature_c": {"min": 24.4, "mean": 24.93, "max": 25.5},
            "pressure_hpa": {"min": 1010.8, "mean": 1011.21, "max": 1011.6},
            "humidity_percent": {"min": 52.7, "mean": 53.68, "max": 54.7},
            "air_density_kgm3": {"min": 1.17162, "mean": 1.17441, "max": 1.17723},
        },
        **fitted(WINDGUARD),
        "excluded_points": [],
        "equipment": [
            equipment("Pitot tube", 101),
            equipment("Pressure transducer", 102),
            equipment("Thermometer and hygrometer", 103),
            equipment("Barometer", 104),
        ],
        "amendment": None,
    }
    return changed(content, **changes)


def amended():
    amendment = {
        "replaces_number": "CAL-2026-0042",
        "replaces_revision": 0,
        "replaces_sha256": "ab" * 32,
        "change": "Order reference corrected from PO-7713 to PO-7731.",
        "reason": "Two digits were transposed on entry.",
    }
    return ordinary(revision=1, sample=True, amendment=amendment, customer={"recalibration_months": 12})


def sparse():
    """A perfect fit of three points, with nothing optional recorded."""
    return ordinary(
        received_on=None,
        laboratory={"address": "", "email": "", "wording": ""},
        customer={"address": "", "order_reference": ""},
        item={"rotor": None, "pulses_per_revolution": None, "condition_on_receipt": "", "output": "voltage"},
        procedure={"statement": ""},
        tunnel={"speeds_from_pitot": False, "blockage_ratio": None},
        ambient=dict.fromkeys(ordinary()["ambient"]),
        equipment=[],
        **fitted([(4, 0.05, 0.4, None), (10, 0.05, 1.0, None), (16, 0.08, 1.6, None)]),
    )


def awkward():
    """Every text at its longest, 40 points, a negative slope, and everything to report."""
    greek = ("Εργαστήριο Διακρίβωσης Ανεμομέτρων " * 6)[:200]
    cyrillic = ("Общество ветроэнергетических измерений " * 6)[:200]
    unbroken = "W" * 200
    address = ("Οδός Δοκιμής 1, корпус 2, Prüfstraße 3\n" * 14)[:500]
    notes = (("A long note, with words of ordinary length in it. " * 6 + "\r\n") * 7)[:2000]
    rows = sweep(40, -1.5625, 31.25, 0.012)
    rows[3] = (*rows[3][:3], None)
    return changed(
        amended(),
        performed_by=cyrillic,
        authorised_by=unbroken,
        laboratory={"name": greek, "address": address, "wording": notes, "accreditation_id": "SAMPLE-000"},
        customer={"name": cyrillic, "address": address, "order_reference": unbroken},
        item={"model": unbroken, "manufacturer": greek, "output": "current", "pulses_per_revolution": None},
        procedure={
            "name": "Extended range",
            "is_measnet": False,
            "conforms": False,
            "failed_checks": ["Correlation is below its limit", "Blockage ratio is above its limit"],
            "unchecked": ["Sampling time"],
            "deviation_note": notes,
        },
        tunnel={"name": greek, "location": address, "mounting_notes": notes},
        ambient={"humidity_percent": None, "temperature_c": {"min": -5.2, "mean": -0.04, "max": 3.0}},
        excluded_points=[{"position": 41, "reason": "The fan speed had not settled."}],
        equipment=[equipment(unbroken, 1), equipment(cyrillic, "9" * 60) | {"due_on": None}],
        **fitted(rows),
    )


def longest():
    return ordinary(item={"output": "indicated_speed"}, **fitted(sweep(200, 1.02, -0.31, 0.03)))


CONTENTS = {make.__name__: make for make in (ordinary, amended, sparse, awkward, longest)}


def picture(size, kind):
    file = io.BytesIO()
    Image.linear_gradient("L").resize(size).convert("RGB").save(file, kind)
    return file.getvalue()


@cache
def files(name):
    assets = (
        Assets(picture((300, 100), "PNG"), picture((300, 400), "JPEG")) if name == "awkward" else Assets()
    )
    return make_bundle(CONTENTS[name](), assets, KEY).files


@cache
def raw_pages(pdf):
    return [page.extract_text().replace("\u200b", "") for page in PdfReader(io.BytesIO(pdf)).pages]


def pages(pdf):
    """The text of each page, with white space reduced to single spaces."""
    return [" ".join(text.split()) for text in raw_pages(pdf)]
