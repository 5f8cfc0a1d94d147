"""Histories in the test lab, as runs or as imported rows."""

from apps.anemometry.air import air_density
from tests.anemometry.ageing.histories import constants, moment
from tests.lab import upload

SPEEDS = (4, 6, 8, 10, 12, 14, 16, 15, 13, 11, 9, 7, 5)
HEADING = "Serial number,Date,Slope,Offset,Air density"


def points_for(shift=0.0, air=None):
    """With `air`, the instrument is sensitive to it."""
    slope, offset = constants(shift, 1.2 - air if air else 0)
    pressure = 1000 * (air or 1.2) / air_density(20, 1000, 0)
    ambient = {"temperature_c": 20, "pressure_hpa": pressure, "humidity_percent": 0}
    return [
        {
            "reference_speed_mps": speed,
            "frequency_hz": (speed - offset) / slope,
            "reference_uncertainty_mps": 0.05,
        }
        | ambient
        for speed in SPEEDS
    ]


def calibrate(lab, years, shift=0.0, air=None, **values):
    return lab.calibrate(points_for(shift, air), performed_at=moment(years).isoformat(), **values)


def degradation(lab, person=None, anemometer=None, part="degradation"):
    lab.work()
    report = (person or lab.technician).get(f"anemometers/{anemometer or lab.anemometer}/{part}/")
    assert report["up_to_date"]
    return report


def row(serial, years, shift=0.0, air=None):
    slope, offset = constants(shift, 1.2 - air if air else 0)
    return f"{serial},{moment(years).date()},{slope:.8f},{offset:.6f},{air or 1.2:.4f}"


def checked(lab, rows, heading=HEADING, **values):
    data = {
        "file": upload("\n".join([heading, *rows])),
        "model": lab.model,
        "customer": lab.owner,
        "tunnel": lab.tunnel,
    } | values
    source = lab.technician.post("history-imports/", {k: v for k, v in data.items() if v}, format="multipart")
    lab.work()
    return lab.technician.get(f"history-imports/{source['id']}/")


def imported(lab, rows, release=False, **values):
    source = checked(lab, rows, **values)
    assert source["status"] == "ready", source["problems"]
    lab.technician.post(f"history-imports/{source['id']}/confirm/", expect=200)
    lab.work()
    if release:
        lab.signatory.post(f"history-imports/{source['id']}/release/", expect=200)
        lab.work()
    return lab.technician.get(f"history-imports/{source['id']}/")
