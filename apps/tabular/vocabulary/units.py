"""Units and their spellings."""

import math
from dataclasses import dataclass

# Offered beside "%", because a spreadsheet stores the cell that it shows as 54% as 0.54.
FRACTION = "fraction"
RELATIVE = ("%", FRACTION)
DEGREES = "degrees of arc"
DEGREE_SIGNS = ("°", "º", "˚", "Â°", "(°)", "[°]")
SPEED_UNITS = ("m/s", "km/h", "mph", "knots", "ft/s")
IMPERIAL_UNITS = frozenset({"mph", "°F", "inHg", "inch"})
PRESSURE_UNITS = ("Pa", "hPa", "mbar", "kPa", "bar", "mmHg", "inHg", "mmH2O", "inH2O")


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `(value + shift) * scale` in the first unit of its group."""

    scale: float
    spellings: str = ""
    shift: float = 0.0


UNITS = {
    "m/s": Unit(
        1,
        "mps, ms, m s-1, m/sec, m/sek, m/seg, m/second, metres/second, meters/second, metre/second, "
        "meter/second, metres/sec, meters/sec, meter/sec, meters/s, meter/sekunde, metros/segundo",
    ),
    "km/h": Unit(1 / 3.6, "kmh, kph, kmph, km h-1, km/hr, km/t, km/hour, kilometres/hour, kilometers/hour"),
    "mph": Unit(0.44704, "mi/h, mi/hr, miles/hour, miles/hr"),
    "knots": Unit(1852 / 3600, "knot, kn, kt, kts, knoten, nudos, knob, noeuds, nœuds"),
    "ft/s": Unit(0.3048, "fps, ft/sec, feet/second"),
    "Hz": Unit(1, "hertz, 1/s, s-1, pulses/s, imp/s, impulse/s, pps"),
    "kHz": Unit(1000),
    "rpm": Unit(1 / 60, "1/min, min-1, r/min, rev/min, U/min, upm, tr/min, omdr/min, o/min, r.p.m."),
    "Pa": Unit(1, "pascal, N/m2"),
    "hPa": Unit(100, "hectopascal, hectopascals"),
    "mbar": Unit(100, "mb, millibar, millibars"),
    "kPa": Unit(1000),
    "bar": Unit(100_000),
    "mmHg": Unit(133.322387415, "torr"),
    "inHg": Unit(3386.389),
    "mmH2O": Unit(9.80665, "mmWS, mmWC"),
    "inH2O": Unit(249.08891, "inWC"),
    "°C": Unit(1, "degC, celsius, celcius, centigrade, degrees C, degrees celsius, grad C, oC"),
    "K": Unit(1, "kelvin, degK", shift=-273.15),
    "°F": Unit(5 / 9, "degF, fahrenheit, degrees F, degrees fahrenheit", shift=-32),
    "V": Unit(1, "volt, volts, VDC"),
    "mV": Unit(0.001, "millivolt, millivolts"),
    "mA": Unit(1, "milliamp, milliamps"),
    "A": Unit(1000, "amp, amps"),
    "s": Unit(1, "sec, secs, sek, seg, seconds, sekunden, segundos, sekunder, secondes"),
    "ms": Unit(0.001, "msec, milliseconds"),
    "µs": Unit(1e-6, "usec, µsec, microseconds"),
    "min": Unit(60, "minutes, minuten, minutos, minutter"),
    "h": Unit(3600, "hrs, hours"),
    "%": Unit(1, "percent, pct, prozent, %RH, RH%, %rF, %HR, % r.H., % rel"),
    FRACTION: Unit(100),
    "W": Unit(1, "watt, watts"),
    "kW": Unit(1000, "kilowatt, kilowatts, kWe"),
    "MW": Unit(1_000_000, "megawatt, megawatts, MWe"),
    "m": Unit(1),
    "cm": Unit(0.01),
    "mm": Unit(0.001),
    "inch": Unit(0.0254, "inches, zoll"),
    "kg/m³": Unit(1, "kg m-3"),
    DEGREES: Unit(1, "deg, degs, degree, degrees, grad, grados, grader, degres"),
    "rad": Unit(180 / math.pi, "radian, radians"),
}
