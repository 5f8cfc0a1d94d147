import json

import pytest

from apps.accounts.models import Customer
from apps.instruments.models import Anemometer
from tests.lab import upload


def send(lab, content, expect=201, **values):
    data = {"file": upload(json.dumps(content) if isinstance(content, dict) else content, "c.json"), **values}
    return lab.technician.post("calibrations/import/", data, expect, format="multipart")


def test_the_published_example_imports_and_can_never_be_certified(lab, reference):
    example = (reference / "formats/iea43/example.json").read_bytes()
    page = lab.technician.submit("/calibrations/import/", {"file": upload(example, "example.json")})
    assert all(words in page for words in ("0.04587", "0.24453", "Added the customer", "WindGuard"))
    (result,) = lab.admin.get("calibrations/")["results"]
    assert result["status"] == "external"
    assert result["performed_on"] == "2021-01-01"
    assert len(result["points"]) == 13
    assert result["air_density_kgm3"] == pytest.approx(1.174, abs=0.001)
    assert f"/calibrations/{result['id']}/" in lab.technician.page(f"/anemometers/{result['anemometer']}/")
    assert "cannot be certified here" in lab.approve(result, 409)["detail"]
    lab.signatory.get(f"calibrations/{result['id']}/draft/", 409)
    send(lab, example, 409)


def test_a_file_joins_a_known_instrument_and_a_doubt_is_a_question(lab):
    own = lab.customer.get(f"certificates/{lab.certify()['id']}/iea43/")
    assert "own certificates" in send(lab, own, 409)["detail"]
    own["calibration_lab"]["company_name"] = "Another Lab"
    own["test_item"]["model"] = "Cup Mk I"
    assert "Choose its model" in send(lab, own, 400)["model"][0]
    result = send(lab, own, model=lab.model)
    assert result["anemometer"] == lab.anemometer
    assert result["slope"] == 0.04587455
    assert Anemometer.objects.count() == 1
    lab.customer.get(f"calibrations/{result['id']}/", 404)
    lab.signatory.post(f"calibrations/{result['id']}/reject/", {"reason": "Wrong file."}, 200)
    own["test_item"]["serial_number"] = "NEW"
    own["setup"]["date_of_calibration"] = "2999-01-01"
    assert list(send(lab, own, 400)) == list(send(lab, "{", 400)) == ["file"]
    assert Anemometer.objects.count() == 1


@pytest.fixture
def theirs(lab):
    """Another lab's certificate for North Wind's AN-1."""
    content = lab.customer.get(f"certificates/{lab.certify()['id']}/iea43/")
    content["calibration_lab"]["company_name"] = "Another Lab"
    return content


def test_a_file_that_names_another_customer_is_not_filed_under_the_owner(lab, theirs):
    theirs["customer"]["company_name"] = "South Wind"

    assert "AN-1 belongs to North Wind" in send(lab, theirs, 400)["customer"][0]
    assert "AN-1 belongs to North Wind" in send(lab, theirs, 400, customer=lab.other)["customer"][0]
    assert send(lab, theirs, customer=lab.owner)["customer"] == lab.owner


def test_a_former_owners_certificate_stays_theirs(lab, theirs):
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})

    send(lab, theirs, 400)
    assert send(lab, theirs, customer=lab.owner)["customer"] == lab.owner


def test_release_shows_that_the_instrument_has_changed(lab, theirs):
    form = lab.signatory.open_form(f"/calibrations/{send(lab, theirs)['id']}/release/")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"serial_number": "AN-7"})

    assert "AN-7" in form.send(409)


def test_the_reason_for_rejecting_a_released_import_stays_in_the_lab(lab, theirs):
    path = f"calibrations/{send(lab, theirs)['id']}/"
    lab.signatory.post(f"{path}release/", expect=200)

    lab.signatory.post(f"{path}reject/", {"reason": "We distrust them."}, 200)

    assert lab.customer.get(path)["rejection_reason"] == ""
    assert lab.technician.get(path)["rejection_reason"] == "We distrust them."
    for address in (f"/{path}", f"/anemometers/{lab.anemometer}/"):
        assert "distrust" not in lab.customer.page(address)
        assert "distrust" in lab.technician.page(address)


def test_a_name_in_other_letter_case_is_the_owners_unless_a_twin_has_it(lab, theirs):
    theirs["customer"]["company_name"] = "NORTH WIND"
    result = send(lab, theirs)
    assert result["customer"] == lab.owner
    lab.signatory.post(f"calibrations/{result['id']}/reject/", {"reason": "To import it again."}, 200)

    Customer.objects.filter(pk=lab.other).update(name="NORTH WIND")

    assert "belongs to North Wind" in send(lab, theirs, 400)["customer"][0]
