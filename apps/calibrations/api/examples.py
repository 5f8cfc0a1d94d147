"""The requests that the schema and its page show."""

from typing import Any

from drf_spectacular.utils import OpenApiExample

# Simulated: V = 0.046·f + 0.24 with a scatter of 0.012 m/s, at the speeds of the default procedure.
_READINGS = (
    (3.965, 81.2, 0.05),
    (5.914, 123.66, 0.05),
    (8.007, 168.79, 0.05),
    (10.001, 212.26, 0.05),
    (11.907, 253.54, 0.06),
    (13.918, 297.39, 0.07),
    (15.985, 342.34, 0.08),
    (14.945, 319.56, 0.075),
    (13.025, 278.26, 0.065),
    (10.979, 233.35, 0.055),
    (9.095, 192.99, 0.05),
    (6.958, 146.19, 0.05),
    (4.929, 102.1, 0.05),
)
_POINTS = [
    {
        "reference_speed_mps": speed,
        "frequency_hz": frequency,
        "reference_uncertainty_mps": uncertainty,
        "duration_s": 30,
    }
    for speed, frequency, uncertainty in _READINGS
]
_HEAD = {
    "anemometer": 1,
    "tunnel": 1,
    "performed_at": "2025-03-03T09:30:00+01:00",
    "mounting_diameter_mm": 34,
    "order_reference": "Simulated example",
}
_PITOT_POINT = {
    "position": 2,
    "dynamic_pressure_pa": 21.6,
    "frequency_hz": 125.4,
    "temperature_c": 20.4,
    "pressure_hpa": 1012.6,
    "humidity_percent": 45,
    "duration_s": 30,
}


def _request(name: str, description: str, value: dict[str, Any]) -> OpenApiExample:
    return OpenApiExample(name, value, description=description, request_only=True)


RUNS = [
    _request(
        "Whole run",
        "Simulated readings. A run that is sent stays in the record, so try it on a sample lab.",
        _HEAD | {"points": _POINTS},
    ),
    _request("Open run", "Its points follow one by one.", _HEAD | {"complete": False}),
]
POINTS = [
    _request("Reference speed", "A simulated reading.", {"position": 1} | _POINTS[0]),
    _request("Dynamic pressure", "A simulated Pitot reading, with the air that it needs.", _PITOT_POINT),
]
