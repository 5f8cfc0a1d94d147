import pytest


def etag(person, path):
    return person.api.get(f"/api/v1/{path}")["ETag"]


def patch(person, path, data, tag):
    return person.api.patch(f"/api/v1/{path}", data, HTTP_IF_MATCH=tag)


@pytest.fixture
def tunnel(lab):
    return f"tunnels/{lab.tunnel}/"


def test_an_old_etag_is_refused_with_the_change_and_its_author(lab, tunnel):
    tag = etag(lab.technician, tunnel)
    lab.signatory.patch(tunnel, {"calibration_factor": 1.02})

    refused = patch(lab.technician, tunnel, {"location": "Hall 2"}, tag)

    assert refused.status_code == 412
    assert "signatory" in refused.json()["detail"]
    assert "calibration_factor from 1 to 1.02" in refused.json()["detail"]
    assert lab.admin.get(tunnel)["location"] == ""


@pytest.mark.parametrize("form", ["{}", "W/{}", '"other", {}', "*"])
def test_the_present_etag_is_taken(lab, tunnel, form):
    tag = etag(lab.technician, tunnel)
    lab.add("customers", name="East Wind")

    assert patch(lab.technician, tunnel, {"location": "Hall 2"}, form.format(tag)).status_code == 200


def test_a_change_returns_the_new_etag(lab, tunnel):
    old = etag(lab.technician, tunnel)

    new = patch(lab.technician, tunnel, {"location": "Hall 2"}, old)["ETag"]

    assert new != old
    assert new == etag(lab.technician, tunnel)


def test_the_etag_of_another_record_is_refused(lab, tunnel):
    tag = etag(lab.technician, f"customers/{lab.owner}/")

    assert patch(lab.technician, tunnel, {"location": "Hall 2"}, tag).status_code == 412


def test_a_corrected_point_gives_its_run_a_new_etag(lab):
    run = f"runs/{lab.calibrate()['run']}/"
    tag = etag(lab.technician, run)
    lab.signatory.patch(f"{run}points/2/", {"excluded": True, "reason": "A gust"})

    refused = patch(lab.technician, f"{run}points/2/", {"excluded": False, "reason": "Sound"}, tag)

    assert refused.status_code == 412


def test_a_deletion_is_guarded_too(lab):
    customer = f"customers/{lab.add('customers', name='East Wind')}/"
    tag = etag(lab.technician, customer)
    lab.admin.patch(customer, {"name": "West Wind"})

    assert lab.technician.api.delete(f"/api/v1/{customer}", HTTP_IF_MATCH=tag).status_code == 412


def test_a_repeated_request_gets_its_first_reply_although_its_etag_is_old_by_then(lab):
    run = f"runs/{lab.calibrate()['run']}/"
    headers = {"HTTP_IF_MATCH": etag(lab.technician, run), "HTTP_IDEMPOTENCY_KEY": "once"}
    first = lab.technician.post(f"{run}reevaluate/", {"reason": "New budget"}, 200, **headers)

    assert lab.technician.post(f"{run}reevaluate/", {"reason": "New budget"}, 200, **headers) == first


def test_a_record_that_the_user_cannot_see_has_no_etag(lab):
    reply = lab.stranger.api.get(f"/api/v1/anemometers/{lab.anemometer}/")

    assert reply.status_code == 404
    assert "ETag" not in reply


def test_if_match_is_never_ignored(lab):
    assert "If-Match" in lab.admin.post("customers/", {"name": "A"}, 412, HTTP_IF_MATCH='"x"')["detail"]
