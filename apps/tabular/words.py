"""Text reduced to words that compare equal whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

MAX_CHARACTERS = 200
_ACCENTS = re.compile("[\u0300-\u036f]")
# Accent stripping leaves these alone.
_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "δ": " delta ", "∆": " delta ", "σ": " sigma ", "±": " unc ", "/": " per "}
)
# "Â°" is a degree sign that was once decoded wrongly.
_DEGREES = re.compile("Â°|[°º˚]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_WORD = re.compile(r"[^\W\d_]+|\d+|%")


@lru_cache(maxsize=4096)
def _split(text: str, humps: bool) -> tuple[str, ...]:
    if humps:
        text = _CAMEL_HUMP.sub(" ", text)
    text = unicodedata.normalize("NFKD", _DEGREES.sub(" ", text)).casefold()
    return tuple(_WORD.findall(_ACCENTS.sub("", text).translate(_LETTERS)))


def split_words(text: str, *, humps: bool = False) -> tuple[str, ...]:
    """The words at the start of `text`. With `humps`, "WindSpeed" is two."""
    return _split(text[:MAX_CHARACTERS], humps)


def vocabulary(text: str) -> tuple[str, ...]:
    """Terms from a space-separated list, in which "_" joins the words of a phrase."""
    return tuple(term.replace("_", " ") for term in text.split())


@lru_cache(maxsize=1024)
def _sorted_terms(
    terms: tuple[str, ...],
) -> tuple[frozenset[str], re.Pattern[str], dict[str, list[list[str]]]]:
    """Whole words, a pattern for the stems, and phrases by their first word."""
    stems = [re.escape(term[:-1]) for term in terms if term.endswith("*")]
    phrases: dict[str, list[list[str]]] = {}
    for words in (term.split() for term in terms if " " in term):
        phrases.setdefault(words[0], []).append(words)
    return frozenset(terms), re.compile("|".join(stems) or "(?!)"), phrases


def covered(words: Sequence[str], terms: Iterable[str]) -> set[int]:
    """The positions of the words that belong to one of the terms."""
    whole, stems, phrases = _sorted_terms(tuple(terms))
    found: set[int] = set()
    for i, word in enumerate(words):
        if word in whole or stems.search(word):
            found.add(i)
        for phrase in phrases.get(word, ()):
            if list(words[i : i + len(phrase)]) == phrase:
                found.update(range(i, i + len(phrase)))
    return found


def without(words: Sequence[str], terms: Iterable[str]) -> tuple[str, ...]:
    """The words that belong to none of the terms."""
    found = covered(words, terms)
    return tuple(word for i, word in enumerate(words) if i not in found)
