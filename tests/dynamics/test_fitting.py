"""Which rotor was on a body at a given time."""

from datetime import date

import pytest
from django.utils import timezone

from apps.instruments.models import Anemometer
from apps.instruments.services import fitting

BEFORE = date(2024, 5, 31)
THE_DAY = date(2024, 6, 1)


@pytest.fixture
def old(lab):
    return lab.add("rotors", serial_number="R-1")


@pytest.fixture
def new(lab):
    return lab.add("rotors", serial_number="R-2")


def fit(lab, rotor):
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotor})


def record_change(lab, rotor):
    lab.add(
        "service-events", anemometer=lab.anemometer, kind="rotor_changed", occurred_on=THE_DAY, rotor=rotor
    )


def on(lab, day):
    rotor = fitting.rotor_on(Anemometer.objects.get(pk=lab.anemometer), day)
    return rotor and rotor.pk


def test_an_edit_counts_from_its_moment(lab, old, new):
    fit(lab, old)
    between = timezone.now()
    fit(lab, new)
    assert fitting.rotor_at(Anemometer.objects.get(), between).pk == old
    assert on(lab, BEFORE) == old
    assert on(lab, timezone.localdate()) == new


def test_a_service_event_counts_from_its_day_whenever_it_is_entered(lab, old, new):
    fit(lab, old)
    lab.calibrate()
    record_change(lab, new)
    assert on(lab, BEFORE) == old
    assert on(lab, THE_DAY) == new


def test_a_rotor_that_came_with_a_service_was_not_there_before(lab, new):
    record_change(lab, new)
    assert on(lab, BEFORE) is None


def test_a_serial_number_that_is_typed_in_later_names_the_same_rotor(lab, old):
    fit(lab, old)
    assert on(lab, BEFORE) == old


def test_a_rotor_taken_from_another_body_was_not_there_before(lab, old):
    lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner, rotor=old)
    fit(lab, old)
    assert on(lab, BEFORE) is None
