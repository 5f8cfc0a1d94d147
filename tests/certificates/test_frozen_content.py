"""A certificate is behind only where its records were corrected, whatever version its content has."""

import pytest

from apps.certificates.documents import content as parts
from apps.certificates.models import Certificate
from apps.certificates.services import comparing
from tests.lab import Person, pdf_text

DIFFERS = "The records now differ"
UNSTATED = "does not state this"


def page_of(person, certificate):
    return person.page(f"/certificates/{certificate['id']}/")


def content_of(certificate):
    return Certificate.objects.get(pk=certificate["id"]).content


def store(certificate, content):
    Certificate.objects.filter(pk=certificate["id"]).update(content=content)


def suggested_change(lab, certificate):
    return lab.signatory.open_form(f"/certificates/{certificate['id']}/amend/").value("change")


def test_new_content_has_a_version(lab):
    assert lab.approve(lab.calibrate())["content_version"] == parts.VERSION


def test_pending_content_without_a_version_is_rendered_and_not_rewritten(lab):
    certificate = lab.approve(lab.calibrate())
    content = content_of(certificate)
    del content["version"]
    store(certificate, content)

    lab.work()

    assert "CAL-000001" in pdf_text(lab.customer.get(f"certificates/{certificate['id']}/pdf/"))
    assert lab.customer.get(f"certificates/{certificate['id']}/")["content_version"] == 1
    assert content_of(certificate) == content
    assert DIFFERS not in page_of(lab.signatory, certificate)


def test_content_of_a_later_release_is_not_rendered_in_part(lab):
    certificate = lab.approve(lab.calibrate())
    store(certificate, content_of(certificate) | {"version": parts.VERSION + 1})

    lab.work()

    assert "later release" in lab.admin.get(f"certificates/{certificate['id']}/")["error"]


def test_a_key_that_the_old_content_lacks_is_no_difference(lab):
    certificate = lab.certify()
    whole = content_of(certificate)
    older = content_of(certificate)
    del older["tunnel"]["mounting_diameter_mm"]
    del older["points"][0]["direction"]
    store(certificate, older)

    assert DIFFERS not in page_of(lab.signatory, certificate)
    assert comparing.differing_tables(older, whole) == []


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("laboratory/", {"email": "new@example.org", "certificate_wording": "New words."}),
        ("laboratory/", {"name": "New Lab", "address": "2 Road", "accreditation_id": "17"}),
        ("customers/{lab.owner}/", {"recalibration_months": 12}),
        ("users/{lab.technician.user.pk}/", {"full_name": "A New Name"}),
    ],
)
def test_what_has_moved_on_calls_for_no_amendment(lab, path, values):
    certificate = lab.certify()

    lab.admin.patch(path.format(lab=lab), values)

    assert DIFFERS not in page_of(lab.signatory, certificate)
    assert suggested_change(lab, certificate)


@pytest.mark.parametrize(
    ("path", "values", "change"),
    [
        ("customers/{lab.owner}/", {"name": "Nord Wind"}, "The customer's name is now “Nord Wind”."),
        ("anemometers/{lab.anemometer}/", {"serial_number": "AN-7"}, "The serial number is now “AN-7”."),
        ("anemometer-models/{lab.model}/", {"name": "Cup II"}, "The model is now “Cup II”."),
        (
            "runs/{run}/",
            {"mounting_diameter_mm": 99, "reason": "x"},
            "The mounting tube diameter is now 99 mm.",
        ),
        ("runs/{run}/", {"order_reference": "", "reason": "x"}, "The order reference is no longer stated."),
        ("runs/{run}/", {"operator": "other", "reason": "x"}, "The name of who performed it is now “other”."),
    ],
)
def test_a_correction_calls_for_an_amendment_that_gives_the_new_value(lab, path, values, change):
    Person("other", "technician")
    result = lab.calibrate(mounting_diameter_mm=34, order_reference="PO-1")
    certificate = lab.certify(result)

    lab.admin.patch(path.format(lab=lab, run=result["run"]), values)

    assert DIFFERS in page_of(lab.signatory, certificate)
    assert suggested_change(lab, certificate) == change


def test_a_long_new_text_is_named_and_not_quoted(lab):
    certificate = lab.certify()

    lab.admin.patch("laboratory/", {"certificate_wording": "word " * 400})

    assert suggested_change(lab, certificate) == "The laboratory's statement has a new text."


@pytest.mark.parametrize("kind", ["concerns", "doubts"])
def test_a_later_finding_is_a_notice_of_its_own_for_staff(lab, kind, request):
    certificate = lab.certify()

    request.getfixturevalue(kind).append("The tunnel was in doubt. It jumped.")

    page = page_of(lab.technician, certificate)
    assert f"{UNSTATED}: The tunnel was in doubt." in page
    assert DIFFERS not in page
    assert "in doubt" not in page_of(lab.customer, certificate)


@pytest.mark.parametrize("later", [[], ["The tunnel was in doubt. That ended in June."]])
def test_a_stated_finding_may_be_cleared_or_reworded(lab, concerns, later):
    concerns.append("The tunnel was in doubt. It still is.")
    certificate = lab.certify(deviation_note="Compared with a second tunnel.")

    concerns[:] = later

    page = page_of(lab.signatory, certificate)
    assert UNSTATED not in page
    assert DIFFERS not in page
