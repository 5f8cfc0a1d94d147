"""Whether two pieces of equipment do the same job, as far as their names can tell."""

import re

from apps.core.db.folding import fold

# These tell one piece from another of its kind.
LABELS = {"spare", "new", "old", "reserve", "backup", "replacement", "no", "nr"}
# A name that ends in one of these says what it measures in its other words.
GENERAL = {"sensor", "probe", "transducer", "transmitter", "meter", "gauge", "reference"}


def _words(name: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]{2,}", fold(name)) if word not in LABELS]


def same_kind(first: str, second: str) -> bool:
    """True for “Pitot tube A” and “Spare tube”. False for “Temperature sensor” and “Humidity sensor”."""
    one = _words(first)
    other = _words(second)
    if set(one) <= set(other) or set(other) <= set(one):
        return True
    return one[-1] == other[-1] and one[-1] not in GENERAL
