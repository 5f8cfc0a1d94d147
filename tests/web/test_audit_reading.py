"""Who made an entry, what it changed, and how it is found."""

import csv
import io

import pytest
from django.utils.http import urlencode

from apps.core import services
from apps.core.models import AuditHead
from apps.operations import integrity
from tests.lab import Person


def entries(lab, **query):
    return lab.signatory.get(f"audit-entries/?{urlencode(query)}")["results"]


def rename(lab, person, username, **values):
    lab.admin.patch(f"users/{person.user.pk}/", {"username": username, **values})


def move(lab, person, address):
    person.patch(f"customers/{lab.owner}/", {"address": address})


def moves(lab, **query):
    found = entries(lab, object_type="accounts.customer", action="changed", **query)
    return {entry["changes"]["address"][1]: entry for entry in found}


@pytest.fixture
def successor(lab):
    """A second person, who has been given the technician's user name."""
    move(lab, lab.technician, "First Road")
    rename(lab, lab.technician, "former", full_name="First Holder")
    move(lab, lab.technician, "Second Road")
    person = Person("technician", "technician", full_name="Second Holder")
    move(lab, person, "Third Road")
    return person


def test_an_entry_names_the_person_who_had_the_user_name(lab, successor):
    found = moves(lab)
    assert found["First Road"]["actor"] == "technician"
    assert found["First Road"]["actor_id"] == lab.technician.user.pk
    assert found["First Road"]["actor_name"] == "First Holder"
    assert found["First Road"]["actor_username"] == "former"
    assert found["Third Road"]["actor_id"] == successor.user.pk
    assert list(integrity.problems(AuditHead.objects.get())) == []


@pytest.mark.parametrize("address", ["/audit/", "/audit/?format=csv", "/customers/{owner}/"])
def test_pages_show_the_person(lab, successor, address):
    page = lab.signatory.page(address.format(owner=lab.owner))
    assert "First Holder (former, at the time technician)" in page
    assert "Second Holder (technician)" in page


def test_a_persons_entries_are_found_under_all_their_names(lab, successor):
    assert set(moves(lab, actor_id=lab.technician.user.pk)) == {"First Road", "Second Road"}
    assert set(moves(lab, actor_id=successor.user.pk)) == {"Third Road"}
    assert set(moves(lab, search='"first holder"')) == {"First Road", "Second Road"}
    export = lab.signatory.page(f"/audit/?format=csv&person={successor.user.pk}")
    assert {row["Person"] for row in csv.DictReader(io.StringIO(export))} == {"Second Holder (technician)"}


@pytest.mark.parametrize("person", ["x", "9" * 30, "999999"])
def test_an_unknown_person_has_no_entries(lab, person):
    assert "Nothing matches" in lab.signatory.page(f"/audit/?person={person}")


def test_two_people_may_swap_their_names(lab):
    move(lab, lab.technician, "First Road")
    rename(lab, lab.technician, "spare")
    rename(lab, lab.signatory, "technician")
    rename(lab, lab.technician, "signatory")
    move(lab, lab.signatory, "Second Road")
    found = moves(lab)
    assert found["First Road"]["actor_id"] == lab.technician.user.pk
    assert found["Second Road"]["actor_id"] == lab.signatory.user.pk


def test_admins_who_rename_themselves_made_that_entry(lab):
    rename(lab, lab.admin, "chief")
    Person("admin", "technician")
    assert entries(lab, object_type="accounts.user", action="changed")[0]["actor_id"] == lab.admin.user.pk


def test_a_request_under_way_during_a_rename_stays_with_its_person(lab):
    rename(lab, lab.technician, "former")
    customer = lab.customer.user.customer
    customer.address = "First Road"
    services.save(lab.technician.user, customer)
    Person("technician", "technician")
    assert moves(lab)["First Road"]["actor_id"] == lab.technician.user.pk


def test_the_software_is_no_person(lab):
    assert entries(lab, actor="(system)")[0]["actor_id"] is None


def test_the_trail_shows_a_long_change_whole(lab):
    address = "A long road. " * 30 + "The <end>."
    move(lab, lab.technician, "Short Road")
    move(lab, lab.technician, address)
    assert "Short Road → " + "A long road. " * 30 + "The &lt;end&gt;." in lab.signatory.page("/audit/")


def test_the_trail_names_linked_records(lab):
    lab.technician.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    assert "Customer: North Wind → South Wind" in lab.signatory.page("/audit/")


@pytest.mark.parametrize(
    ("route", "values", "words"),
    [
        ("tunnels/{lab.tunnel}/", {"calibration_factor": 1.0173}, "Calibration factor"),
        ("tunnels/{lab.tunnel}/", {"calibration_factor": 1.0173}, "1.0173"),
        ("customers/{lab.owner}/", {"recalibration_months": 7}, "agreed interval"),
        ("customers/{lab.owner}/", {"address": "Große Straße 🌀"}, "GROSSE 🌀"),
        ("customers/{lab.owner}/", {"address": 'Quay\nØst \\north "B"'}, "øst \\north"),
        ("users/{lab.technician.user.pk}/", {"role": "tunnel"}, "software"),
    ],
)
def test_a_change_is_found_by_its_labels_and_values(lab, route, values, words):
    lab.admin.patch(route.format(lab=lab), values)
    wanted = entries(lab, action="changed")[0]
    lab.admin.patch(f"users/{lab.technician.user.pk}/", {"email": "t@example.org"})
    assert entries(lab, search=words)[0] == wanted
    export = lab.signatory.page(f"/audit/?{urlencode({'q': words, 'format': 'csv'})}")
    assert next(csv.DictReader(io.StringIO(export)))["Hash"] == wanted["hash"]


@pytest.mark.parametrize(
    "words", ["calibration factor", "Calibration FACTOR 1.0173", "admin calibration factor"]
)
def test_words_that_form_a_label_find_that_field_alone(lab, words):
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.0173})
    lab.admin.patch(f"customers/{lab.owner}/", {"address": "Factor House, 1.0173 Calibration Road"})

    found = entries(lab, search=words, action="changed")

    assert [list(entry["changes"]) for entry in found] == [["calibration_factor"]]


def test_the_words_of_a_label_are_still_found_side_by_side_in_a_text(lab):
    lab.admin.patch(f"customers/{lab.owner}/", {"address": "Calibration Factory"})
    assert len(entries(lab, search="calibration factor", action="changed")) == 1


@pytest.mark.parametrize("name", ["north", "south"])
def test_a_change_is_found_by_the_name_of_a_linked_record(lab, name):
    lab.technician.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    assert len(entries(lab, search=name, action="changed")) == 1


@pytest.mark.parametrize("words", ["zzzz", "calibration zzzz", "%%%"])
def test_a_search_may_find_nothing(lab, words):
    assert "Nothing matches" in lab.signatory.page(f"/audit/?{urlencode({'q': words})}")


def test_short_words_that_fit_every_label_can_be_searched(lab):
    assert entries(lab, search="a e i o u n r t s")
