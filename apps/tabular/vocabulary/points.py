"""The quantities of a calibration point, and what laboratories call them."""

from dataclasses import replace

from ..model import Field
from ..words import vocabulary
from .terms import DIFFERENCE
from .units import PRESSURE_UNITS, RELATIVE, SPEED_UNITS

_SPEED = vocabulary("speed* velocity vel spd wspd ws geschwindigkeit* geschw velocidad hastighed* vitesse")
_WIND = vocabulary("wind flow viento vind vent")
_REFERENCE = vocabulary(
    "ref reference* referenz* referencia bezug* vref uref tunnel* tunel kanal* soufflerie pitot prandtl true"
)
_OUTPUT = vocabulary("output signal ausgang ausgangssignal salida udgang sortie")
_INSTRUMENT = vocabulary(
    "output out signal anemomet* anemo cup sensor instrument dut uut device test_item prufling* pruefling* "
    "ausgang* salida senal udgang* sortie capteur anem iut vdut fdut udut vuut fuut viut vanem* fanem*"
)
_INDICATED = vocabulary(
    "indicated indication ind displayed display reading anzeige* angezeigt* indicada indicacion "
    "lectura vist visning indikeret indiquee affichee"
)
_ROTATION = vocabulary("rotor* rotation* rotacion drehzahl* omdrejning*")
_DYNAMIC = vocabulary(
    "dp pd pdyn pdiff deltap delta_p diff_p p_diff dynamic dyn differential staudruck* differenzdruck* "
    "druckdifferenz* wirkdruck* dynamisch* dinamica diferencial dynamisk* differenstryk* dynamique "
    "differentielle velocity_pressure pitot_pressure diff_pressure pressure_diff pressure_difference "
    "delta_pressure"
)
_PRESSURE = vocabulary("pressure* press pres druck* presion tryk* pression")
_AMBIENT = vocabulary("ambient amb room tunnel ref reference umgebung* ambiente ambiante test section")

_REFERENCE_SPEED = Field(
    "reference_speed_mps",
    "Reference speed",
    "m/s",
    SPEED_UNITS,
    names=(*_SPEED, "vref", "uref"),
    short_names=vocabulary("v u ref reference referenz referencia wind"),
    hints=_REFERENCE + _WIND,
    unless=(*_INSTRUMENT, *_INDICATED, *_ROTATION, *_PRESSURE, "sound", "schall*"),
    by_unit=True,
    usual=(0, 50),
)
_DYNAMIC_PRESSURE = Field(
    "dynamic_pressure_pa",
    "Dynamic pressure",
    "Pa",
    PRESSURE_UNITS,
    names=_DYNAMIC,
    short_names=("q",),
    symbols=("pitot", "prandtl"),
    hints=("p", *_PRESSURE, *_REFERENCE, *DIFFERENCE),
    usual=(1, 2000),
)
_TEMPERATURE = Field(
    "temperature_c",
    "Temperature",
    "°C",
    ("°C", "K", "°F"),
    names=vocabulary("temperatur* temp airtemp lufttemp tair tamb"),
    symbols=("t", "theta"),
    hints=(*_AMBIENT, "wind"),
    unless=(*_INSTRUMENT, "box", "panel", "logger"),
    by_unit=True,
    usual=(-30, 45),
)
_AIR_PRESSURE = Field(
    "pressure_hpa",
    "Air pressure",
    "hPa",
    PRESSURE_UNITS,
    names=_PRESSURE + vocabulary("baro* patm pamb pabs bp"),
    symbols=("p", "b"),
    hints=_AMBIENT + vocabulary("atmosf* atmosph* atm absolute abs static"),
    unless=(*_DYNAMIC, "q", "pitot", "prandtl", "total", "stagnation", "vapour", "vapor", "dampf*"),
    by_unit=True,
    usual=(600, 1100),
)
_HUMIDITY = Field(
    "humidity_percent",
    "Relative humidity",
    "%",
    RELATIVE,
    names=vocabulary("humid* hum rh r_h feucht* humedad fugt*"),
    symbols=vocabulary("rf r_f hr h phi φ"),
    hints=_AMBIENT + vocabulary("rel relativ*"),
    unless=("absolute", "abs"),
    usual=(1, 100),
)
_SAMPLE_COUNT = Field(
    "sample_count",
    "Sample count",
    names=vocabulary(
        "samples nsamples number_of_samples no_of_samples anzahl_messwerte messwerte abtastwerte "
        "stichproben* muestras antal_malinger malinger echantillons"
    ),
    hints=vocabulary("numero nombre anzahl antal"),
    unless=("per", "rate"),
)
_DURATION = Field(
    "duration_s",
    "Duration",
    "s",
    ("s", "ms", "min"),
    names=vocabulary(
        "duration averaging_time sampling_time measuring_time measurement_time dauer* messzeit "
        "mittelungszeit duracion varighed maletid duree"
    ),
)
_FREQUENCY = Field(
    "frequency_hz",
    "Frequency",
    "Hz",
    ("Hz", "kHz", "rpm"),
    names=vocabulary("frequen* freq fout frecuencia frekvens* pulse_rate"),
    short_names=("f", *_OUTPUT),
    symbols=(*_ROTATION, *_SPEED, "n", "pulses"),
    hints=(*_INSTRUMENT, "pulse"),
    unless=vocabulary("sample sampling scan abtast* muestreo echantillonnage mains netz* tunnel* kanal*"),
    by_unit=True,
)
_VOLTAGE = Field(
    "voltage_v",
    "Voltage",
    "V",
    ("V", "mV"),
    names=vocabulary("voltage vout spannung* tension voltaje spaending*"),
    short_names=_OUTPUT,
    symbols=("u", "v", "e"),
    hints=_INSTRUMENT,
    unless=(*_REFERENCE, "battery", "batt"),
    by_unit=True,
    usual=(-30, 30),
)
_CURRENT = Field(
    "current_ma",
    "Current",
    "mA",
    ("mA", "A"),
    names=vocabulary(
        "current iout strom stromstarke ausgangsstrom corriente intensidad courant udgangsstrom"
    ),
    short_names=_OUTPUT,
    symbols=("i",),
    hints=(*_INSTRUMENT, "loop"),
    unless=_REFERENCE,
    by_unit=True,
    usual=(0.1, 30),
)
_INDICATED_SPEED = Field(
    "indicated_speed_mps",
    "Indicated speed",
    "m/s",
    SPEED_UNITS,
    names=_INDICATED + _INSTRUMENT,
    hints=(*_SPEED, *_WIND, "v", "u"),
    unless=(*_REFERENCE, "temp", "temperatur*", "frequen*", "voltage", "current"),
    usual=(0, 50),
)


def _uncertainty(of: Field, key: str, label: str) -> Field:
    units = of.units + RELATIVE
    return replace(of, key=key, label=label, units=units, usual=None, statistic="uncertainty", of=of.key)


def _sd(of: Field, key: str) -> Field:
    return replace(of, key=key, label=f"{of.label} standard deviation", usual=None, statistic="sd", of=of.key)


POINT_FIELDS = {
    field.key: field
    for field in (
        _REFERENCE_SPEED,
        _DYNAMIC_PRESSURE,
        _TEMPERATURE,
        _AIR_PRESSURE,
        _HUMIDITY,
        _uncertainty(_REFERENCE_SPEED, "reference_uncertainty_mps", "Reference speed uncertainty"),
        _sd(_REFERENCE_SPEED, "reference_speed_sd_mps"),
        _sd(_DYNAMIC_PRESSURE, "dynamic_pressure_sd_pa"),
        _SAMPLE_COUNT,
        _DURATION,
        _FREQUENCY,
        _uncertainty(_FREQUENCY, "frequency_uncertainty_hz", "Frequency uncertainty"),
        _sd(_FREQUENCY, "frequency_sd_hz"),
        _VOLTAGE,
        _uncertainty(_VOLTAGE, "voltage_uncertainty_v", "Voltage uncertainty"),
        _sd(_VOLTAGE, "voltage_sd_v"),
        _CURRENT,
        _uncertainty(_CURRENT, "current_uncertainty_ma", "Current uncertainty"),
        _sd(_CURRENT, "current_sd_ma"),
        _INDICATED_SPEED,
        _uncertainty(_INDICATED_SPEED, "indicated_speed_uncertainty_mps", "Indicated speed uncertainty"),
        _sd(_INDICATED_SPEED, "indicated_speed_sd_mps"),
    )
}
