import io
import re

import pytest
from pypdf import PdfReader

from apps.certificates.documents import plots
from apps.certificates.documents.bundle import Assets, RenderError, draft_pdf, make_bundle, missing_facts
from apps.certificates.documents.formats import file_name
from apps.certificates.documents.signing import SignatureCheck, check_signature
from tests.certificates.documents.samples import CONTENTS, KEY, files, ordinary, pages, raw_pages


def pages_of(name):
    return pages(files(name)["pdf"])


def text_of(name):
    return " ".join(pages_of(name))


def test_the_first_page_states_the_windguard_line():
    cover = pages_of("ordinary")[0]
    assert re.search(r"V ?= 0\.04587455 · ?f ?\+ 0\.24428", cover)
    for figure in ("0.000059 (m/s)/Hz", "0.013 m/s", "0.99999099", "0.017 m/s", "regression scatter only"):
        assert figure in cover


@pytest.mark.parametrize(
    ("name", "equation"),
    [
        ("sparse", r"V ?= 10 · ?E ?\+ 0 "),
        ("awkward", r"V ?= −1\.56\d+ · ?I ?\+ 31\.25\d+"),
        ("longest", r"V ?= 1\.0\d+ · ?v ?− 0\.3\d+"),
    ],
)
def test_the_equation_has_the_symbol_of_the_output_and_true_signs(name, equation):
    assert re.search(equation, pages_of(name)[0])


@pytest.mark.parametrize("name", CONTENTS)
def test_every_page_is_identified_and_the_end_is_marked(name):
    texts = pages_of(name)
    sample = CONTENTS[name]()["sample"]
    for number, text in enumerate(texts, 1):
        assert "Certificate CAL-2026-0042" in text
        assert f"Page {number} of {len(texts)}" in text
        assert ("SIMULATED DATA" in text) == sample
        assert ("End of certificate" in text) == (number == len(texts))
        assert "DRAFT" not in text


def test_an_ordinary_certificate_carries_its_facts_on_three_pages():
    content = ordinary()
    text = text_of("ordinary")
    facts = [content[key] for key in ("received_on", "calibrated_on", "issued_on", "verify_url")]
    facts += ["Sample Wind Farms", "PO-7731", "0412-877", "R-2210", "Used, no visible damage", "Tunnel 1"]
    facts += ["Sample technician", "Sample signatory", "33.7 mm", "0.0214", "blockage factor 1.005"]
    facts += ["24.4 24.9 25.5", "R-25-104", "relate only to the item", "coverage factor k = 2", "ten years"]
    assert [fact for fact in facts if fact not in text] == []
    assert not re.search("ecalibration|ccredit|not a MEASNET|Nonconformity|replaces", text)
    assert len(pages_of("ordinary")) == 3


def test_an_amendment_names_what_it_replaces_and_why():
    cover = pages_of("amended")[0]
    assert "replaces certificate CAL-2026-0042, revision 0" in cover
    assert "Change: Order reference corrected" in cover
    assert "Reason: Two digits were transposed" in cover
    assert "recommended after 12 months" in text_of("amended")


def test_an_awkward_certificate_reports_everything_and_loses_no_text():
    cover = pages_of("awkward")[0]
    text = text_of("awkward")
    assert "not a MEASNET calibration" in cover
    assert "Correlation is below its limit" in cover
    for fact in ("Sampling time", "Point 41: The fan speed", "Not recorded: relative humidity", "Εργαστήριο"):
        assert fact in text
    assert "passed every check" not in text
    assert text.count("W") >= 4 * 200


def test_an_unbroken_name_is_wrapped_and_does_not_run_off_the_page():
    lines = "\n".join(raw_pages(files("awkward")["pdf"]))
    assert 10 < max(map(len, re.findall("W+", lines))) < 60


def test_what_was_not_recorded_is_said_and_not_invented():
    text = text_of("sparse")
    assert "No reference equipment was recorded" in text
    assert "Where no uncertainty of the voltage is given" in text
    assert not re.search("traceable|Rotor|blockage factor|None", text)


def test_the_table_header_repeats_on_each_page_of_points():
    with_rows = [text for text in pages_of("longest") if re.search(r"\d (rising|falling) \d", text)]
    assert len(with_rows) > 3
    assert all("Point Step" in text for text in with_rows)


def test_the_pdf_is_archival_signed_and_holds_its_twins():
    made = files("amended")
    reader = PdfReader(io.BytesIO(made["pdf"]))
    twins = {file_name("CAL-2026-0042", 1, key): [made[key]] for key in ("iea43", "dcc", "csv")}
    assert dict(reader.attachments) == twins
    metadata = reader.root_object["/Metadata"].get_data().decode()
    assert re.search(r"pdfaid:part\W+3\b", metadata)
    assert re.search(r"pdfaid:conformance\W+B\b", metadata)
    assert reader.get_fields()["Laboratory"]["/V"]["/SubFilter"] == "/ETSI.CAdES.detached"
    assert check_signature(made["pdf"]) == SignatureCheck(True, KEY.fingerprint)


def test_a_twin_that_lacks_a_fact_is_refused_and_not_attached():
    content = ordinary(laboratory={"country": ""}, tunnel={"mounting_diameter_mm": None})
    bundle = make_bundle(content, Assets(), KEY)
    assert set(bundle.files) == {"pdf", "csv"}
    assert bundle.refusals == missing_facts(content)
    assert "mounting tube" in bundle.refusals["iea43"]
    assert "country" in bundle.refusals["dcc"]
    assert list(PdfReader(io.BytesIO(bundle.files["pdf"])).attachments) == ["CAL-2026-0042.csv"]


def test_a_draft_is_watermarked_unsigned_and_bare():
    draft = draft_pdf(ordinary(), Assets())
    assert all("DRAFT" in text for text in pages(draft))
    assert not re.search("Sample signatory|lab.example/verify|Signed electronically", " ".join(pages(draft)))
    assert not PdfReader(io.BytesIO(draft)).attachments
    assert check_signature(draft) == SignatureCheck(False, None)


def test_markup_in_a_name_stays_text():
    name = '#panic("x") *b* $x$ <a> @r ] \\'
    assert name in pages(draft_pdf(ordinary(customer={"name": name}), Assets()))[0]


def test_a_damaged_image_or_number_is_a_render_error():
    with pytest.raises(RenderError, match="could not be typeset"):
        draft_pdf(ordinary(), Assets(logo=b"not an image"))
    with pytest.raises(RenderError, match="not finite"):
        draft_pdf(ordinary(line={"slope": float("nan")}), Assets())


@pytest.mark.parametrize("name", CONTENTS)
def test_marks_and_their_bars_lie_inside_the_plots(name):
    content = CONTENTS[name]()
    for mark in plots.line_plot(content)["marks"] + plots.residual_plot(content)["marks"]:
        assert 0 < mark["x"] < 1
        assert 0 < mark["y"] - mark["bar"] <= mark["y"] + mark["bar"] < 1


def test_a_residual_is_drawn_where_its_axis_says():
    plot = plots.residual_plot(ordinary())
    assert [plot["y"][index]["label"] for index in (0, -1)] == ["-0.15", "0.15"]
    mark = plot["marks"][3]
    assert mark["y"] * 0.3 - 0.15 == pytest.approx(0.028, abs=0.001)
    assert mark["bar"] * 0.3 == pytest.approx(0.055, abs=0.001)


@pytest.mark.parametrize(
    ("number", "revision", "key", "expected"),
    [
        ("CAL-2026-0042", 0, "pdf", "CAL-2026-0042.pdf"),
        ("26/0042", 2, "dcc", "26-0042_rev2.xml"),
        ('../"\n', 0, "iea43", "certificate.json"),
    ],
)
def test_file_names(number, revision, key, expected):
    assert file_name(number, revision, key) == expected
