"""The columns of a file of past results, and what laboratories call them."""

from ..model import Field
from ..words import vocabulary
from .calendar import DATE_WORDS

_OF_THE_ITEM = vocabulary("anemometer* instrument sensor item body gerat* equipo")
_OF_THE_LINE = vocabulary("calibration cal constant coefficient kalibrier* m per s hz v ma pulse")
_NUMBER = vocabulary("no nr number numero nummer id")
_CALIBRATION = vocabulary("calibration calibrating cal kalibrier* calibracion kalibrering* etalonnage")
_NOT_THIS_DATE = vocabulary(
    "due next valid expir* issue* receiv* receipt shipped fallig* nachste* "
    "manufactur* production purchase* install* deploy* herstell* einbau* kauf* fabrica*"
)
_STAFF = vocabulary("technician* techniker* tecnico technicien tekniker operator engineer staff manager")
_REMARKS = vocabulary("note notes remark* comment* bemerkung* address adresse contact")
_CUSTOMER = vocabulary("customer client cliente owner kunde kunden* auftraggeber eigentumer propietario ejer")
_LABORATORY = vocabulary(
    "lab labs labor laborator* laboratoire kalibrierlabor* pruflabor* prueflabor* kalibrierstelle "
    "prufstelle institut* facility issuer issued_by calibrated_by kalibriert_von kalibriert_durch "
    "calibrado_por kalibreret_af etalonne_par"
)
# Alone, these may be the laboratory or the customer, so the reader asks.
_BODIES = vocabulary(
    "organisation organization organizacion org company firma empresa entidad virksomhed organisme societe"
)
_PROVIDERS = vocabulary("provider supplier body house centre center place site location authority")
_CALIBRATING_BODIES = (
    *(f"{work} {body}" for work in ("calibration", "calibrating", "cal") for body in _BODIES + _PROVIDERS),
    *(f"{body} of calibration" for body in _BODIES + _PROVIDERS),
    *(f"{body} de calibracion" for body in _BODIES),
    *(f"{body} d etalonnage" for body in _BODIES),
    *vocabulary("test_house accredited_body calibration_performed_by"),
    *vocabulary("kalibrierorganisation kalibrierfirma kalibrierort kalibreringssted kalibreringsfirma"),
)

FIELDS = (
    Field(
        "serial_number",
        "Serial number",
        names=vocabulary("serial serialno sn s_per_n serien* serie serienummer serienr"),
        short_names=_OF_THE_ITEM,
        hints=_OF_THE_ITEM + _NUMBER,
        unless=vocabulary("rotor* cup cups schalenstern*"),
        kind="text",
        identifies=True,
    ),
    Field(
        "performed_on",
        "Date",
        names=(*DATE_WORDS, "kalibreringsdato", "calibrated", "performed"),
        hints=(*_CALIBRATION, "on", "at", "time"),
        unless=(*_NOT_THIS_DATE, "by"),
        kind="date",
    ),
    Field(
        "slope",
        "Slope A",
        names=vocabulary("slope gain steigung* anstieg pendiente haeldning* pente"),
        short_names=("a",),
        hints=_OF_THE_LINE,
        unless=("nominal",),
        usual=(0.001, 30),
        counts_decimals=True,
    ),
    Field(
        "offset",
        "Offset B",
        "m/s",
        names=vocabulary("offset intercept achsenabschnitt ordenada ordonnee forskydning"),
        short_names=("b",),
        hints=(*_OF_THE_LINE, "origen", "origine"),
        unless=("nominal",),
        counts_decimals=True,
    ),
    Field(
        "air_density_kgm3",
        "Air density",
        "kg/m³",
        names=vocabulary(
            "density rho ρ dichte luftdichte densidad densitet massefylde densite masse_volumique"
        ),
        hints=vocabulary("air luft aire"),
        usual=(0.5, 1.6),
    ),
    Field(
        "rotor",
        "Rotor",
        names=("rotor*", "schalenstern*", "cup"),
        hints=(*vocabulary("serial sn s per n"), *_NUMBER),
        kind="text",
        identifies=True,
    ),
    Field(
        "laboratory",
        "Laboratory",
        names=_LABORATORY + _CALIBRATING_BODIES,
        short_names=_BODIES,
        hints=(*_CALIBRATION, "name", "issuing", "test"),
        unless=(
            *_CUSTOMER,
            *_REMARKS,
            *_STAFF,
            *DATE_WORDS,
            *vocabulary("temp* humid* pressure certificate report"),
        ),
        kind="text",
    ),
    Field(
        "model",
        "Model",
        names=vocabulary("model modell modelo modele"),
        short_names=("type", "typ", "tipo"),
        hints=_OF_THE_ITEM,
        kind="text",
    ),
    Field(
        "customer",
        "Customer",
        names=_CUSTOMER,
        short_names=_BODIES,
        hints=("name",),
        unless=(*_REMARKS, "order", "reference", "ref", "kundennummer", "kundennr"),
        kind="text",
    ),
    Field(
        "reference",
        "Certificate number",
        names=vocabulary(
            "certificate cert kalibrierschein* zertifikat* certificado certifikat* certificat calibration_id"
        ),
        hints=_NUMBER + _CALIBRATION,
        unless=DATE_WORDS,
        kind="text",
        identifies=True,
    ),
    Field(
        "stage",
        "As found or as left",
        names=vocabulary("stage as_found as_left"),
        hints=("per",),
        kind="text",
    ),
)
# A pattern for a title that names the laboratory of all rows: "Calibrated by Coast Tunnel".
LABORATORY_IN_A_TITLE = (
    r"(?:calibrated by|kalibriert (?:von|durch)|calibrado por|kalibreret af|[eé]talonn[eé] par)\W+\w"
    r"|^\W*(?:calibration |kalibrier|pr[uü]f)?(?:lab|labor|laborator\w+|laboratoire)\W+\w"
)
REQUIRED = (("serial_number",), ("performed_on",), ("slope",), ("offset",))
# In a slope's heading, these show that it is not in m/s per Hz, V or mA.
OTHER_SLOPE_UNITS = (
    r"mph|km/?h|kph|kno?ts?\b|ft/s|rpm|\brev|khz|\b(?:mv|cm|mm|ft)\b"
    # The slope of the line the other way round: "Hz per m/s", "pulses/m".
    r"|\b(?:hz|pulses?|imp|1) ?(?:/|per|pro) ?\(?m(?:et|\b)"
)
