"""Letter case is folded in one way, whatever the database and its locale."""

import unicodedata

import pytest
from django.core.management import call_command
from django.db.models import F, Value

from apps.accounts.models import Customer, Laboratory, User
from apps.core.db.folding import Fold, fold
from apps.instruments.models import Anemometer, Rotor

SAME = [
    ("Ørsted", "ørsted"),
    ("Müller Wind", "MÜLLER WIND"),
    ("Straße", "STRASSE"),
    ("GROSSWIND", "großwind"),
    ("İzmir Rüzgar", "izmir rüzgar"),
    ("IŞIK", "ışık"),
    ("Éole", "E\u0301OLE"),
    ("E\u0301ole", "éole"),
    ("ΑΙΟΛΟΣ", "αιολος"),
    ("Ветер", "вЕТЕР"),
]


def test_the_database_folds_every_letter_as_python_does(db):
    letters = [each for each in map(chr, range(1, 0x1FFFF)) if unicodedata.category(each)[0] in "LM"]
    text = "".join(each for each in letters if each.swapcase() != each or unicodedata.combining(each))
    assert Laboratory.objects.values_list(Fold(Value(text)), flat=True).get() == fold(text)


@pytest.mark.parametrize(("stored", "typed"), SAME)
def test_each_lookup_ignores_case(db, stored, typed):
    Customer.objects.create(name=stored, address=typed)
    for lookup in ("iexact", "icontains", "istartswith", "iendswith"):
        assert Customer.objects.filter(**{f"name__{lookup}": typed}).exists(), lookup
        assert Customer.objects.filter(**{f"name__{lookup}": F("address")}).exists(), lookup


@pytest.mark.parametrize("typed", ["Muller", "Mu", "M_ller", "M%r", "\\"])
def test_accents_count_and_wildcards_do_not(db, typed):
    Customer.objects.create(name="Mu\u0308ller")
    assert not Customer.objects.filter(name__icontains=typed).exists()


@pytest.mark.parametrize(("stored", "typed"), SAME)
def test_an_indexed_search_ignores_case(lab, stored, typed):
    wanted = lab.add("anemometers", model=lab.model, serial_number=f"7 {stored} 7", customer=lab.owner)
    found = lab.technician.get(f"anemometers/?search={typed}")["results"]
    assert [each["id"] for each in found] == [wanted]


def test_a_page_finds_a_name_in_another_case(lab):
    lab.add("customers", name="Ørsted")
    assert "Ørsted" in lab.technician.page("/customers/?q=ørsted")


@pytest.mark.parametrize(("stored", "typed"), SAME)
def test_a_twin_is_refused(lab, stored, typed):
    lab.add("customers", name=stored)
    assert "exists already" in lab.technician.post("customers/", {"name": typed}, 400)["name"][0]


@pytest.fixture
def twins(lab):
    return [Customer.objects.create(name=name) for name in ("Müller Wind", "MÜLLER WIND")]


def test_a_stored_twin_can_be_edited_in_its_other_fields(lab, twins):
    lab.technician.open_form(f"/customers/{twins[0].pk}/edit/").send(address="1 Quay")
    lab.technician.patch(f"customers/{twins[1].pk}/", {"address": "2 Quay"})
    assert Customer.objects.filter(address__endswith="Quay").count() == 2


def test_a_stored_twin_cannot_take_a_third_spelling(lab, twins):
    assert "name" in lab.technician.patch(f"customers/{twins[1].pk}/", {"name": "müller wind"}, 400)


def test_an_instrument_cannot_move_to_the_model_of_its_twin(lab):
    other_model = lab.add("anemometer-models", manufacturer="Maker", name="Other", pulses_per_revolution=2)
    Anemometer.objects.filter(pk=lab.anemometer).update(serial_number="Ø-1")
    moving = lab.add("anemometers", model=other_model, serial_number="ø-1", customer=lab.owner)
    assert "serial_number" in lab.technician.patch(f"anemometers/{moving}/", {"model": lab.model}, 400)


def test_a_changed_text_is_found_under_its_new_spelling_alone(lab):
    rotor = Rotor.objects.create(serial_number="R-plain")
    Rotor.objects.filter(pk=rotor.pk).update(serial_number="R-groß")
    assert lab.technician.get("rotors/?search=GROSS")["count"] == 1
    assert lab.technician.get("rotors/?search=plain")["count"] == 0


def test_a_new_user_joins_the_twin_that_is_spelt_exactly(twins, monkeypatch):
    monkeypatch.setattr("apps.operations.management.commands.adduser.migrate", lambda: None)
    for number, twin in enumerate(twins):
        call_command("adduser", f"user{number}", role="customer", customer=twin.name, no_password=True)
        assert User.objects.get(username=f"user{number}").customer == twin
