"""Text reduced to words that compare equal whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

# Accent stripping leaves these alone. "Â°" is a degree sign that was once decoded wrongly.
_LETTERS = {"ø": "o", "æ": "ae", "δ": " delta ", "∆": " delta ", "σ": " sigma ", "±": " unc ", "/": " per "}
_DEGREES = re.compile("Â°|[°º˚]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_WORD = re.compile(r"[^\W\d_]+|\d+|%")


def split_words(text: str, *, humps: bool = False) -> tuple[str, ...]:
    """The words of `text`. With `humps`, "WindSpeed" is two."""
    if humps:
        text = _CAMEL_HUMP.sub(" ", text)
    text = unicodedata.normalize("NFKD", _DEGREES.sub(" ", text)).casefold()
    return tuple(_WORD.findall("".join(_LETTERS.get(c, c) for c in text if not unicodedata.combining(c))))


def vocabulary(text: str) -> tuple[str, ...]:
    """Terms from a space-separated list, in which "_" joins the words of a phrase."""
    return tuple(term.replace("_", " ") for term in text.split())


def covered(words: Sequence[str], terms: Iterable[str]) -> set[int]:
    """The positions of the words that belong to one of the terms."""
    found: set[int] = set()
    for term in terms:
        if term.endswith("*"):
            found.update(i for i, word in enumerate(words) if term[:-1] in word)
        elif " " in term:
            phrase = term.split()
            for i in range(len(words)):
                if list(words[i : i + len(phrase)]) == phrase:
                    found.update(range(i, i + len(phrase)))
        elif term in words:
            found.update(i for i, word in enumerate(words) if word == term)
    return found


def without(words: Sequence[str], terms: Iterable[str]) -> tuple[str, ...]:
    found = covered(words, terms)
    return tuple(word for i, word in enumerate(words) if i not in found)
