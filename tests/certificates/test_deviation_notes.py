"""A note is required where something calls for it, and never goes without a word."""

import pytest

from tests import published
from tests.lab import pdf_text

NOTE = "The mount was bent."
WORDS = {"change": "The note.", "reason": "It was wrong."}


@pytest.fixture
def noted(lab):
    return lab.certify(deviation_note=NOTE)


@pytest.fixture
def corrected(lab, noted):
    run = lab.admin.get(f"calibrations/{noted['calibration']}/")["run"]
    lab.technician.patch(f"runs/{run}/points/1/", {"frequency_hz": 80.68, "reason": "Misread."})
    return lab.result_of(run)


def amend(lab, certificate, expect=201, **values):
    return lab.signatory.post(f"certificates/{certificate['id']}/amend/", WORDS | values, expect)


def test_approving_a_corrected_result_offers_the_earlier_note(lab, corrected):
    lab.signatory.open_form(f"/calibrations/{corrected['id']}/approve/").send()

    revision = lab.admin.get("certificates/")["results"][0]
    assert revision["deviation_note"] == NOTE
    assert "note" not in revision["amendment"]["change"]


def test_the_cautions_quote_the_earlier_note(corrected):
    assert f"CAL-000001 has this deviation note: {NOTE}" in corrected["cautions"]


def test_a_revision_says_that_the_note_has_gone(lab, corrected):
    revision = lab.certify(corrected, change="One point.")

    text = pdf_text(lab.customer.get(f"certificates/{revision['id']}/pdf/"))
    assert "The deviation note of revision 0 has been removed." in text
    assert NOTE not in text


def test_an_amendment_keeps_the_note_by_default(lab, noted):
    revision = amend(lab, noted)

    assert revision["deviation_note"] == NOTE
    assert revision["amendment"]["change"] == "The note."


def test_a_note_can_be_amended(lab, noted):
    lab.signatory.open_form(f"/certificates/{noted['id']}/amend/").send(
        deviation_note="It was loose.", **WORDS
    )

    revision = lab.customer.get("certificates/")["results"][0]
    assert revision["deviation_note"] == "It was loose."
    assert "differs from that of revision 0" in revision["amendment"]["change"]
    assert lab.customer.get(f"calibrations/{noted['calibration']}/")["deviation_note"] == "It was loose."
    assert lab.customer.get(f"certificates/{noted['id']}/")["deviation_note"] == NOTE


def test_an_amendment_can_remove_a_note(lab, noted):
    assert "has been removed" in amend(lab, noted, deviation_note="")["amendment"]["change"]


def test_a_needed_note_cannot_be_removed(lab):
    certificate = lab.certify(lab.calibrate(published.points()[:9]), deviation_note="Shortened.")

    assert "9 points" in amend(lab, certificate, 400, deviation_note=" ")["deviation_note"][0]


def test_an_earlier_note_does_not_cover_a_finding_that_arose_since(lab, noted, concerns):
    concerns.append("Rotor check: damaged. A cup is missing.")

    assert "A cup is missing." in amend(lab, noted, 400)["deviation_note"][0]
    revision = amend(lab, noted, deviation_note="Found later.")
    assert revision["deviation_note"] == "Rotor check: damaged. A cup is missing.\nFound later."


def test_the_draft_of_an_amendment_shows_the_typed_note(lab, noted):
    typed = {"draft": "", "deviation_note": "Typed so far."}

    draft = lab.signatory.browser.post(f"/certificates/{noted['id']}/amend/", typed)

    assert "Typed so far." in pdf_text(draft.content)


def test_a_conforming_certificates_note_is_a_remark(lab, noted):
    assert lab.customer.get("current-constants/")["results"][0]["remarks"] == ["With deviation"]
    assert "With deviation" in lab.customer.page("/")
    assert "With deviation" in lab.customer.page("/?format=csv")
