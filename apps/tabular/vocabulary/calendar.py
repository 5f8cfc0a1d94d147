"""Months, and how a heading spells the form of its dates and times."""

from ..words import vocabulary

MONTH_NAMES = (
    "jan january januar janner enero ene janvier janv",
    "feb february februar febrero fevrier fevr fev",
    "mar march marz maerz mrz marzo marts mars",
    "apr april abril abr avril avr",
    "may mai mayo maj",
    "jun june juni junio juin",
    "jul july juli julio juillet juil",
    "aug august agosto ago aout",
    "sep sept september septiembre septembre",
    "oct october okt oktober octubre octobre",
    "nov november noviembre novembre",
    "dec december dez dezember diciembre dic decembre",
)
DATE_WORDS = vocabulary("date datum* fecha dato")
# Beside these, a date is not that of the measurement.
OTHER_DATES = vocabulary(
    "due next valid expir* until export* printed saved generated previous last fallig* gultig* nachste* "
    "gedruckt vence proxima naeste gyldig echeance prochain*"
)

# Patterns for "dd/mm/yyyy", "TT.MM.JJJJ", "jj/mm/aaaa" and "day/month/year". "JJ" is a German year or a
# French day, which the other letters settle.
_DAY = "(?:day|tag|d[ií]a|dag|jour|dd?|tt?)"
_MONTH = "(?:month|monat|mes|m[aå]ned|mois|mon|m{1,3})"
_YEAR = "(?:year|jahr|a[nñ]o|[aå]r|ann[eé]e|y{1,4}|[aå]{2,4}|jjjj)"
_THEN = "[-./_ ]?"
# "Date (US)", "US date" and "US format".
_OF_A_COUNTRY = r"(?<=date[ _])\(?{0}(?: format)?\)?|{0}(?=[ _]date)|{0} format"
DATE_FORMS = {
    "day": (
        f"{_DAY}{_THEN}{_MONTH}{_THEN}(?:{_YEAR}|jj)|jj{_THEN}{_MONTH}{_THEN}{_YEAR}|dd[-./]mm|day[ _-]first"
        f"|%d{_THEN}%m{_THEN}%y|{_OF_A_COUNTRY.format('uk')}"
    ),
    "month": (
        f"{_MONTH}{_THEN}(?:{_DAY}|jj){_THEN}(?:{_YEAR}|jj)|mm[-./]dd|month[ _-]first"
        f"|%m{_THEN}%d{_THEN}%y|{_OF_A_COUNTRY.format('us')}"
    ),
    "year": f"(?:{_YEAR}|jj){_THEN}{_MONTH}{_THEN}{_DAY}|{_YEAR}{_THEN}{_MONTH}{_THEN}jj",
}
YEAR_DAY_MONTH = f"(?:yyyy|jjjj|aaaa){_THEN}(?:dd|tt){_THEN}mm"
# The longest form comes first.
TIME_FORMS = {
    "hhmmss": r"hh?[:.]?mm[:.]?ss(?:[.,][fsz0]+)?",
    "hhmm": "hh?[:.]?mm",
    "mmss": r"mm[:.]?ss(?:[.,][fsz0]+)?",
}
