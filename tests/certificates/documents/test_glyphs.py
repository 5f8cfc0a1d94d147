import pytest

from apps.certificates.documents import glyphs
from apps.certificates.documents.bundle import Assets, RenderError, draft_pdf, make_bundle, missing_glyphs
from apps.certificates.documents.typesetter import typeset
from tests.certificates.documents.samples import KEY, awkward, equipment, ordinary, pages
from tests.certificates.documents.tiny_font import tiny_font


def test_latin_greek_and_cyrillic_pass_without_typesetting(monkeypatch):
    monkeypatch.setattr(glyphs, "typeset", None)
    monkeypatch.setattr(glyphs.pdf, "render", None)
    assert missing_glyphs(awkward(), None) == []


def test_every_character_taken_as_plain_prints_in_each_weight():
    plain = " ".join(chr(code) for code in range(0x3000) if not glyphs.NOT_PLAIN.match(chr(code)))
    source = b'#let plain = json("data.json").text\n#plain #text(weight: 600, plain)'
    text = " ".join(pages(typeset({"main.typ": source}, {"text": plain}, None)))
    assert [text.count(letter) for letter in "łώЯ€"] == [2, 2, 2, 2]


def test_other_characters_pass_if_the_embedded_fonts_have_them():
    assert missing_glyphs(ordinary(customer={"name": "Gió Việt"}), None) == []


def test_a_missing_glyph_names_the_field_the_character_and_the_cure(tmp_path):
    content = ordinary(customer={"name": "Việt 风"}, equipment=[equipment("A", 1), equipment("B", "😀")])
    customer, serial_number, _ = missing_glyphs(content, tmp_path / "absent")
    assert customer.startswith("Customer name: no font can print “风” (U+98CE). Add a font")
    assert serial_number.startswith("Reference equipment 2 serial number: no font can print “😀”")


def test_a_long_text_names_only_its_first_missing_characters():
    (message,) = missing_glyphs(
        ordinary(tunnel={"mounting_notes": "".join(map(chr, range(0x4E00, 0x4E40)))}), None
    )
    assert message.count("U+") == glyphs.MOST_NAMED
    assert "and more" in message


def test_a_font_added_to_the_folder_is_used_without_a_restart(tmp_path):
    content = ordinary(customer={"name": "Wind 风"})
    with pytest.raises(RenderError, match="Customer name: no font can print “风”"):
        draft_pdf(content, Assets(fonts=tmp_path))
    (tmp_path / "broken.otf").write_bytes(b"not a font")
    (tmp_path / "tiny.ttf").write_bytes(tiny_font("风"))
    assert missing_glyphs(content, tmp_path) == []
    assert "风" in pages(draft_pdf(content, Assets(fonts=tmp_path)))[0]


@pytest.mark.parametrize("character", ["\x00", "\x0b", "\x85", "\u202e", "\ud800", "\uffff"], ids=ascii)
def test_control_characters_are_reported_and_never_issued(character):
    content = ordinary(item={"serial_number": f"04{character}12"})
    (message,) = missing_glyphs(content, None)
    assert message.startswith("Anemometer serial number:")
    assert f"U+{ord(character):04X}" in message
    with pytest.raises(RenderError, match="Anemometer serial number"):
        make_bundle(content, Assets(), KEY)
