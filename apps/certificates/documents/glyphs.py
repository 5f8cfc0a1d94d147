"""Finds the text that a certificate cannot carry, and names its field."""

import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from . import pdf
from .content import Content
from .errors import RenderError
from .figures import round_figures
from .typesetter import typeset

# Latin, Greek, Cyrillic and punctuation that the embedded fonts are known to hold.
NOT_PLAIN = re.compile(r"[^\t\n\r -~\xa0-\u017fΆΈ-ΊΌΎ-ΡΣ-ώЀ-џҐґ–—‘’‚“”„•…€−≤≥]")
# Control codes, what XML cannot hold, and the overrides that would show digits in reverse.
FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff\ufffe\uffff]")
PROBE = {"main.typ": b'#let data = json("data.json")\n#text(font: data.fonts, data.text)'}
MOST_NAMED = 6
# Texts that have been typeset with these fonts, so that a batch for one customer pays for one trial.
_proven: deque[object] = deque(maxlen=200)

FIELD_NAMES = {
    "number": "Certificate number",
    "verify_url": "Verification address",
    "laboratory.accreditation_id": "Laboratory accreditation ID",
    "customer.order_reference": "Order reference",
    "item.condition_on_receipt": "Condition on receipt",
    "item.rotor": "Rotor",
    "item": "Anemometer",
    "procedure.deviation_note": "Deviation note",
    "procedure.failed_checks": "Failed check",
    "procedure.unchecked": "Check not made",
    "tunnel.mounting_notes": "Mounting notes",
    "excluded_points": "Excluded point",
    "equipment": "Reference equipment",
}


def missing_glyphs(content: Content, fonts: Path | None) -> list[str]:
    """One message for each field that cannot be printed. If there is none, the PDF can be typeset."""
    unusual = [(name, FORBIDDEN.sub("", text)) for name, text in _fields(content) if NOT_PLAIN.search(text)]
    question = (tuple(text for _, text in unusual), tuple(sorted(fonts.rglob("*"))) if fonts else ())
    if not unusual or (question in _proven and not control_characters(content)):
        return []
    messages = control_characters(content)
    failure = None
    if not messages:
        # Glyphs depend on their neighbours and on the weight, so only the real document is proof.
        try:
            pdf.render(content, round_figures(content), pdf.Assets(fonts=fonts), {}, draft=False)
        except RenderError as error:
            failure = str(error)
        else:
            _proven.append(question)
            return []
    messages += [_explain(name, text, fonts) for name, text in unusual if not _prints(text, fonts)]
    return list(dict.fromkeys(messages)) or [str(failure)]


def control_characters(content: Content) -> list[str]:
    messages = []
    for name, text in _fields(content):
        if found := list(dict.fromkeys(FORBIDDEN.findall(text))):
            codes = ", ".join(f"U+{ord(character):04X}" for character in found[:MOST_NAMED])
            messages.append(f"{name}: holds an invisible control character ({codes}). Type the text again.")
    return messages


def _fields(value: object, path: str = "", name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield name[0].upper() + name[1:], value
    elif isinstance(value, dict):
        for key, inner in value.items():
            inner_path = f"{path}.{key}".lstrip(".")
            inner_name = FIELD_NAMES.get(inner_path) or f"{name} {key.replace('_', ' ')}".strip()
            yield from _fields(inner, inner_path, inner_name)
    elif isinstance(value, list):
        for index, inner in enumerate(value, 1):
            position = inner.get("position", index) if isinstance(inner, dict) else index
            yield from _fields(inner, path, f"{name} {position}")


def _prints(text: str, fonts: Path | None) -> bool:
    try:
        typeset(PROBE, {"text": text}, fonts)
    except RenderError:
        return False
    return True


def _unprintable(characters: list[str], fonts: Path | None) -> Iterator[str]:
    """Found by halving, since a long text in another script has hundreds of different characters."""
    if _prints(" ".join(characters), fonts):
        return
    if len(characters) <= 1:
        yield from characters
        return
    middle = len(characters) // 2
    yield from _unprintable(characters[:middle], fonts)
    yield from _unprintable(characters[middle:], fonts)


def _explain(name: str, text: str, fonts: Path | None) -> str:
    candidates = list(dict.fromkeys(NOT_PLAIN.findall(text)))
    # If each prints alone, it is their combination that no single font has.
    missing = list(islice(_unprintable(candidates, fonts), MOST_NAMED + 1)) or candidates
    named = ", ".join(map(_describe, missing[:MOST_NAMED]))
    if len(missing) > MOST_NAMED:
        named += " and more"
    return f"{name}: no font can print {named}. Add a font for it to the fonts folder, or change the text."


def _describe(character: str) -> str:
    code = f"U+{ord(character):04X}"
    return code if unicodedata.category(character)[0] in "CMZ" else f"“{character}” ({code})"
