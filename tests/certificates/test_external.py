import json

import pytest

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
    assert (result["status"], result["performed_on"], len(result["points"])) == ("external", "2021-01-01", 13)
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
    assert (result["anemometer"], result["slope"], Anemometer.objects.count()) == (
        lab.anemometer,
        0.04587455,
        1,
    )
    lab.customer.get(f"calibrations/{result['id']}/", 404)
    lab.signatory.post(f"calibrations/{result['id']}/reject/", {"reason": "Wrong file."}, 200)
    own["test_item"]["serial_number"], own["setup"]["date_of_calibration"] = "NEW", "2999-01-01"
    assert list(send(lab, own, 400)) == list(send(lab, "{", 400)) == ["file"]
    assert Anemometer.objects.count() == 1
