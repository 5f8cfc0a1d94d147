from tests.dynamics.sending import TILT, fitted, tilt_table

CAUTION = "The anemometer belonged to North Wind on that day, but this test goes to South Wind."


def test_a_test_from_before_a_sale_gets_a_caution_that_its_buyer_never_sees(lab):
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    test = fitted(lab, tilt_table(), TILT)
    route = f"dynamic-tests/{test['id']}/"

    assert lab.signatory.get(route)["cautions"] == [CAUTION]
    assert CAUTION in lab.signatory.page(f"/{route}")
    assert CAUTION in lab.signatory.page(f"/{route}release/")

    lab.signatory.post(f"{route}release/", expect=200)
    assert lab.stranger.get(route)["cautions"] == []
    assert "North Wind" not in lab.stranger.page(f"/{route}")


def test_a_test_of_its_owners_time_gets_no_caution(lab):
    test = fitted(lab, tilt_table(), TILT)
    assert lab.signatory.get(f"dynamic-tests/{test['id']}/")["cautions"] == []
