"""Words in English, German, Spanish, Danish and French that mean the same beside any quantity."""

from ..words import vocabulary

MEAN = vocabulary(
    "mean average avg ave mittel mittelwert mittlere durchschnitt media medio promedio middel middelvaerdi "
    "gennemsnit moyenne moyen moy"
)
FILLER = (
    *MEAN,
    *vocabulary(
        "of the in per at de del la le du des d l en af i der value values wert valor vaerdi valeur smp "
        "measured meas actual ist gemessen gemessene medida malt mesuree mesure corrected corr air luft aire "
        "el"
    ),
)
# What a logger did to its samples, in a row of its own under the headings.
PROCESSING = vocabulary("smp sample min max tot wvc wvt tmx tmn")
# What a Campbell logger appends to a plain reading's name: "WS_ms_S_WVT".
PLAIN_READING = vocabulary("smp wvc wvt s_wvt d_1_wvt")
# What stands in a row of units where a column has none.
NO_UNITS = vocabulary("ts rn utc unitless none text arb count counts")
# Words that introduce a unit in a title: "Units: km/h".
UNIT_WORDS = vocabulary("unit units einheit einheiten unidad unidades enhed unite unites in en")
# Units that a title may give as a whole. The reader asks which one a column has.
IMPERIAL = vocabulary("english imperial")
# A pattern for a speed's name and its unit in one word: "windspeedmph".
SPEED_WITH_UNIT = r"(speed|spd|velocity|vel|wind|ws)(mph|kmh|kmph|kph|knots|kts?|mps)"
# Sensors that a mast's logger names by their height and boom: "Spd80mN".
ON_A_MAST = vocabulary(
    "spd speed* ws wspd v vel velocity geschw* wg anem* wind* dir direction wd wdir wr vane richtung* "
    "t temp* rh hum* p pres* baro*"
)
SD = vocabulary(
    "standard_deviation std_deviation std_dev st_dev sd std stdev stddev sigma standardabweichung* stdabw "
    "std_abw stabw desviacion_estandar desviacion_tipica standardafvigelse* spredning ecart_type"
)
UNCERTAINTY = vocabulary(
    "uncertainty uncertainties unc uncert unsicherheit* messunsicherheit incertidumbre usikkerhed* "
    "maleusikkerhed incertitude"
)
STANDARD = vocabulary(
    "standard std standardunsicherheit standardmessunsicherheit estandar tipica incertitude_type "
    "standardusikkerhed"
)
EXPANDED = vocabulary("expanded exp erweiterte erw expandida ekspanderet udvidet elargie")
COMBINED = vocabulary("combined total kombinierte combinada kombineret composee")

# Columns that share a name or a unit with a measurement, and are not it.
EXTRAS = vocabulary(
    "target* set setpoint* setting sp nominal nom demand command commanded requested planned soll* vorgabe* "
    "nenn* ziel* objetivo consigna saetpunkt onsket indstillet consigne cible nominale "
    "fan blower motor* drive inverter vfd geblase* geblaese* lufter* luefter* ventilator* umrichter* "
    "ventilador blaeser* ventilateur supply excitation versorgung* heater heating bearing dew taupunkt* "
    "residu* resid res deviation dev error err abweichung* fehler* desviacion afvigelse* fejl ecart erreur "
    "correction korrektur* fit fitted predicted regression slope offset intercept steigung "
    "min max minimum maximum gust peak limit tolerance turbulence turbulenz* type_a type_b "
    "step schritt stufe paso trin etape index point punkt messpunkt punto no nr number id serial "
    "time timestamp elapsed zeit uhrzeit tiempo hora tid temps heure x_value date datum fecha dato "
    "direction richtung* density dichte* luftdichte densidad densitet densite"
)
# Extras that also label the settings above a table.
SETTINGS = vocabulary("date datum fecha dato time zeit serial no nr number id")
# Beside a pressure these name the Pitot reading. Beside anything else they name a residual.
DIFFERENCE = vocabulary("delta diff difference differenz* diferencia forskel")

# Labels of rows under a table. The totals are trusted in any column, the others only in the first.
TOTALS = (*MEAN, *vocabulary("sum total totals summe gesamt suma somme i_alt"))
SUMMARIES = (
    *TOTALS,
    *SD,
    *vocabulary(
        "min max minimum maximum minimo maximo maksimum median count n anzahl antal summary slope gain "
        "offset intercept correlation r rsq standard_error steigung korrelation* achsenabschnitt pendiente "
        "ordenada correlacion haeldning pente ordonnee"
    ),
)
# Labels of summaries that are just as likely a row's name: "R2".
SUMMARY_SYMBOLS = ("r", "n")

MISSING = vocabulary("n_per_a na nan null none nil missing error err inf infinity k_a n_per_v")
# Numbers that loggers write for a missing reading, with either sign.
MISSING_CODES = frozenset(
    {
        99,
        99.9,
        99.99,
        99.999,
        999,
        999.9,
        999.99,
        6999,
        7999,
        9999,
        9999.9,
        9999.99,
        32767,
        32768,
        99999,
        999999,
    }
)
NEGATIVE_MISSING_CODES = frozenset({1, 1000, 8888})
