"""What a column's heading says: whether it is a time, and in which unit."""

import re

_SECONDS = {
    unit: seconds
    for seconds, units in {
        1.0: "s sec secs sek seg second seconds sekunde sekunden segundos secondes с 秒",
        1e-3: "ms msec msecs millis millisecond milliseconds millisekunden milisegundos мс",
        1e-6: "us μs usec μsec usecs micros microsecond microseconds mikrosekunden microsegundos мкс",
        1e-9: "ns nsec nanosecond nanoseconds",
        60.0: "min minute minutes",
    }.items()
    for unit in units.split()
}
_TIME = re.compile(
    r"\b(time|times|timestamps?|zeit|zeitstempel|tiempo|temps|tempo|tijd|tid|czas|время|x value|x axis)\b"
    r"|^t$|时间|時間"
)
_INDEX = re.compile(r"(sample |edge |pulse |row )?(index|idx|number|no|nr)|i|n|row|sequence|unnamed 0")
_VALUE = re.compile(r"\b(volts?|voltage|signal|amplitude|level|spannung|tensi[oó]n|voltaje|m?v|ch ?\d+)\b")
_DURATION = re.compile(r"\b(period|interval|delta|dt|duration|width)\b")
_BRACKETS = re.compile(r"[(\[{]\s*([^()\[\]{}]*?)\s*[)\]}]")
_COUNTING_UNITS = ("sample", "samples", "sequence")


def seconds_in(unit: str) -> float | None:
    """The seconds in one of this unit, or None if it is not a unit of time."""
    return _SECONDS.get(unit.strip(" .()[]").casefold())


def words(text: str) -> str:
    """The text as lower-case words between single spaces. "TimeStamp" gives two."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def describe(heading: str, unit: str = "") -> tuple[str, str]:
    """The role and the unit of a column. `unit` is from a row or property of its own."""
    brackets = _BRACKETS.findall(heading)
    name = words(_BRACKETS.sub(" ", heading))
    rest, _, last = name.rpartition(" ")
    unit = unit.strip(" ()[]") or next((text for text in brackets if seconds_in(text)), "")
    if seconds_in(last):
        name = rest
        unit = unit or last
    elif brackets and not unit:
        unit = brackets[-1]
    if _DURATION.search(name):
        return "value", unit
    if unit.casefold() in _COUNTING_UNITS or (_INDEX.fullmatch(name) and not unit):
        return "index", ""
    if seconds_in(unit) or (_TIME.search(name) and not _VALUE.search(words(unit)) and name + unit != "t°C"):
        return "time", unit
    return "value" if _VALUE.search(f"{name} {words(unit)}") else "", unit
