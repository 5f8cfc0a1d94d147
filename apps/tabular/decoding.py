"""Bytes to text."""

import codecs
import re

from .limits import TableError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In a table of numbers the degree sign is often the only clue to the code page.
_DEGREE_SIGNS = (
    (rb"\xf8[CF]\b", "cp850"),
    (rb"\xa1[CF]\b", "mac_roman"),
    (rb"\xa1\xe3[CF]\b|\xa1\xe6", "gb18030"),
    (rb"\x81\x8b[CF]\b|\x81\x8e", "cp932"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Byte-order marks, zero-width and direction marks, and the end-of-file mark of DOS.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
SAMPLE_BYTES = 20_000


def decode(data: bytes) -> str:
    """The bytes as text, in the encoding that they show. A damaged byte becomes U+FFFD, which is no digit."""
    return data.decode(detect_encoding(data), errors="replace")


def is_binary(text: str) -> bool:
    """Whether more than 2 % of the text's start is control characters."""
    sample = text.rstrip("\0")[:SAMPLE_BYTES]
    return len(_CONTROL.findall(sample)) > len(sample) / 50


def clean(text: str) -> str:
    """Text with "\\n" line ends and nothing invisible. Refuses what is not text."""
    if is_binary(text) or text.startswith("%PDF-"):
        raise TableError("This is not a table. Use CSV, plain text, xlsx, xls, ods or lvm, or save it again.")
    text = _CONTROL.sub("\ufffd", text.encode(errors="replace").decode().translate(_INVISIBLE))
    return re.sub("\r\r\n|\r\n?|[\u2028\u2029]", "\n", text)


def detect_encoding(data: bytes) -> str:
    """The encoding: by a byte-order mark, else UTF-16 or UTF-8 if the bytes fit, else a likely code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:SAMPLE_BYTES]
    even = sample[::2].count(0)
    odd = sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if data.startswith(codecs.BOM_UTF8) else _code_page(sample)
    return "utf-8"


def guessed_code_page(data: bytes) -> str:
    """The encoding, if the file does not make it certain."""
    encoding = detect_encoding(data)
    return "" if encoding.startswith("utf") else encoding


def _code_page(sample: bytes) -> str:
    """Detection is unreliable on a few accented letters, so it is kept for other scripts."""
    for sign, page in _DEGREE_SIGNS:
        if re.search(sign, sample):
            return page
    if re.search(rb"[\x80-\xff]{4}", sample) and not _CONTROL.search(sample.decode("latin-1")):
        from charset_normalizer import from_bytes  # slow to import, and rarely needed

        pages = ["cp1251", "cp1253", "cp1250", "cp932", "gb18030", "cp949", "cp950", "cp1252"]
        if best := from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
    return "cp1252"
