"""Makes all of a certificate's files at once, from the same rounded figures."""

from collections.abc import Mapping
from dataclasses import dataclass

from . import csv_writer, dcc_writer, iea43_writer, pdf
from .content import VERSION, Content, version_of
from .errors import RenderError
from .figures import Figures, round_figures
from .glyphs import control_characters, missing_glyphs
from .pdf import Assets
from .signing import SigningKey, sign

__all__ = ["Assets", "Bundle", "RenderError", "draft_pdf", "make_bundle", "missing_facts", "missing_glyphs"]

WRITERS = {"iea43": iea43_writer.write, "dcc": dcc_writer.write, "csv": csv_writer.write}


@dataclass(frozen=True)
class Bundle:
    """Each key of FORMATS is in either `files` or `refusals`."""

    files: dict[str, bytes]
    refusals: dict[str, str]


def missing_facts(content: Content) -> dict[str, str]:
    """The formats that cannot be written, each with the fact that it requires."""
    reasons = {"iea43": iea43_writer.refusal(content), "dcc": dcc_writer.refusal(content)}
    return {key: reason for key, reason in reasons.items() if reason}


def make_bundle(content: Content, assets: Assets, key: SigningKey) -> Bundle:
    if version_of(content) > VERSION:
        raise RenderError("A later release of this software approved it. Upgrade, then try again.")
    figures = _checked_figures(content)
    refusals = missing_facts(content)
    twins = {name: write(content, figures) for name, write in WRITERS.items() if name not in refusals}
    signed = sign(_render(content, figures, assets, twins, draft=False), key)
    return Bundle({"pdf": signed, **twins}, refusals)


def draft_pdf(content: Content, assets: Assets) -> bytes:
    """A preview for the signatory: watermarked, with no signature, attachments or QR code."""
    return _render(content, _checked_figures(content), assets, {}, draft=True)


def _checked_figures(content: Content) -> Figures:
    if problems := control_characters(content):
        raise RenderError(" ".join(problems))
    try:
        return round_figures(content)
    except (ArithmeticError, ValueError) as error:
        raise RenderError("The result has no points, or holds a number that is not finite.") from error


def _render(
    content: Content, figures: Figures, assets: Assets, twins: Mapping[str, bytes], *, draft: bool
) -> bytes:
    try:
        return pdf.render(content, figures, assets, twins, draft=draft)
    except RenderError as error:
        # typst names a character but not the field that holds it.
        if problems := missing_glyphs(content, assets.fonts):
            raise RenderError(" ".join(problems)) from error
        raise
