"""Reference equipment, and runs that rely on it."""

from datetime import timedelta

from django.utils import timezone


def day(days_ago):
    return (timezone.localdate() - timedelta(days=days_ago)).isoformat()


def moment(days_ago):
    return (timezone.now() - timedelta(days=days_ago)).isoformat()


def add_certificate(lab, piece, number, calibrated_on="2020-01-01"):
    dates = {"calibrated_on": calibrated_on, "due_on": "2199-01-01"}
    return lab.add("equipment-certificates", equipment=piece, certificate_number=number, **dates)


def add_tube(lab, serial_number, **values):
    values = {"tunnel": lab.tunnel, "name": "Pitot tube", "serial_number": serial_number} | values
    return lab.add("equipment", **values)


def serials(calibration):
    return [each["serial_number"] for each in calibration["settings"]["equipment"]]


def relied_on(lab, days_ago, **values):
    """The serial numbers that a run of that day gets."""
    return serials(lab.calibrate(performed_at=moment(days_ago), **values))
