"""A text file as a stream of blocks of whole lines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..decoding import SAMPLE_BYTES, detect_encoding, is_binary
from .model import SignalError

BLOCK_CHARACTERS = 1 << 19
_LOOKALIKES = {
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", ""),
    **dict.fromkeys("\u00a0\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u2028\u2029", "\n"),
    **dict.fromkeys("−–", "-"),
}


@dataclass(frozen=True)
class Source:
    """A text file and its encoding. It can be read more than once."""

    path: Path
    encoding: str
    # Each changes the cells of the blocks, and keeps their lines.
    rewrites: tuple[Callable[[Iterator[str]], Iterator[str]], ...] = ()

    def blocks(self) -> Iterator[str]:
        """Text with "\\n" line ends. A line that is longer than a block comes in pieces."""
        blocks = self._as_written()
        for rewrite in self.rewrites:
            blocks = rewrite(blocks)
        return blocks

    def _as_written(self) -> Iterator[str]:
        rest = ""
        with self.path.open(encoding=self.encoding, errors="replace") as file:
            while text := file.read(BLOCK_CHARACTERS):
                text = rest + _plain(text)
                end = text.rfind("\n") + 1 if len(text) > BLOCK_CHARACTERS // 2 else 0
                end = end or (len(text) if len(text) > BLOCK_CHARACTERS else 0)
                if end:
                    yield text[:end]
                rest = text[end:]
        # A recorder that lost power leaves zeros.
        if rest := rest.rstrip("\0"):
            yield rest


def open_text(path: Path) -> Source:
    """The file with the encoding that its start shows. Raises SignalError if it is not text."""
    with path.open("rb") as file:
        sample = file.read(SAMPLE_BYTES)
    if len(sample) == SAMPLE_BYTES:
        # Half a character at the end would rule out UTF-8.
        sample = sample.rstrip(bytes(range(128, 256))) or sample
    encoding = detect_encoding(sample)
    if is_binary(sample.decode(encoding, errors="replace")):
        raise SignalError("This file is not text, WAV, NumPy .npy or TDMS. Save the signal as one of these.")
    return Source(path, encoding)


def _plain(text: str) -> str:
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    return text
