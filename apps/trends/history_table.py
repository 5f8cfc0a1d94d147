"""The columns of a file of past results, and what laboratories call them."""

import re

from apps.core.files.uploads import TableKind
from apps.tabular import Field, Reading
from apps.tabular.words import vocabulary

MAX_ROWS = 25_000
OTHER_SPEED_UNIT = re.compile(r"mph|km/?h|kph|kno?ts?\b|ft/s|rpm|\brev|khz|\bmv\b", re.IGNORECASE)
_OF_THE_ITEM = vocabulary("anemometer* instrument sensor item body gerat* equipo")
_OF_THE_LINE = vocabulary("calibration cal constant coefficient kalibrier* m per s hz v ma pulse")
_NOT_THIS_DATE = vocabulary("due next valid expir* issue* receiv* receipt shipped fallig* nachste*")

KIND = TableKind(
    (
        Field(
            "serial_number",
            "Serial number",
            names=vocabulary("serial serialno sn s_per_n serien* serie serienummer"),
            short_names=_OF_THE_ITEM,
            hints=(*_OF_THE_ITEM, "no", "nr", "number", "numero", "id"),
            unless=vocabulary("rotor* cup cups schalenstern*"),
            kind="text",
        ),
        Field(
            "performed_on",
            "Date",
            names=vocabulary("date datum* fecha dato calibrated performed"),
            hints=vocabulary("calibration cal kalibrier* calibracion on at"),
            unless=_NOT_THIS_DATE,
            kind="date",
        ),
        Field(
            "slope",
            "Slope A",
            names=vocabulary("slope gain steigung steigung* pendiente haeldning* pente"),
            short_names=("a",),
            hints=_OF_THE_LINE,
            unless=("nominal",),
            usual=(0.001, 30),
        ),
        Field(
            "offset",
            "Offset B",
            "m/s",
            names=vocabulary("offset intercept achsenabschnitt ordenada ordonnee forskydning"),
            short_names=("b",),
            hints=_OF_THE_LINE,
            unless=("nominal",),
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
            hints=vocabulary("serial sn s per n no nr number id"),
            kind="text",
        ),
        Field(
            "laboratory",
            "Laboratory",
            names=vocabulary("lab labor laborator* calibrated_by"),
            hints=("calibration",),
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
            names=vocabulary("customer client cliente owner kunde"),
            hints=("name",),
            kind="text",
        ),
        Field(
            "reference",
            "Certificate number",
            names=vocabulary(
                "certificate cert kalibrierschein* zertifikat* certificado certifikat* certificat"
            ),
            hints=vocabulary("no nr number id"),
            unless=("date", "datum"),
            kind="text",
        ),
        Field(
            "stage",
            "As found or as left",
            names=vocabulary("stage as_found as_left"),
            hints=("per",),
            kind="text",
        ),
    ),
    required=[("serial_number",), ("performed_on",), ("slope",), ("offset",)],
    max_rows=MAX_ROWS,
)


def unit_problems(reading: Reading) -> list[str]:
    """The slope's unit depends on the instrument, so the reader cannot convert it."""
    return [
        f'"{column.heading}": give the slope in m/s per Hz, V or mA.'
        for column in reading.columns
        if column.field == "slope" and OTHER_SPEED_UNIT.search(column.heading)
    ]
