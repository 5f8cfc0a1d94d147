"""Queries that are compiled once, against the ORM."""

from django.apps import apps

from apps.accounts.models import User
from apps.calibrations.models import Point
from apps.core import prepared
from apps.instruments.models import Anemometer


def contents(records):
    return [[getattr(each, field.attname) for field in each._meta.concrete_fields] for each in records]


def test_every_model_comes_back_with_the_orms_values_in_its_order(lab):
    lab.calibrate()
    for model in apps.get_models():
        rows = model._default_manager.all()
        assert contents(prepared.having(model)) == contents(rows), model
        for last in list(rows)[-1:]:
            assert contents([prepared.one(model, pk=last.pk)]) == contents([last]), model


def test_each_value_reaches_its_own_condition(lab):
    first, second = (lab.technician.post("runs/", lab.run_body())["id"] for _ in range(2))
    odd = "o'%s_\\é"
    User.objects.filter(pk=lab.stranger.user.pk).update(username=odd, is_active=False)
    for model, values, found in (
        (Point, {"run": first}, True),
        (Point, {"run": second}, True),
        (Point, {"run": second, "position": 7}, True),
        (Point, {"position": 7, "run": second}, True),
        (Point, {"run": second + 1}, False),
        (User, {"username": "north", "role": "customer", "is_active": True}, True),
        (User, {"username": "NORTH"}, False),
        (User, {"username": "nor%"}, False),
        (User, {"username": odd}, True),
        (User, {"is_active": False}, True),
    ):
        expected = list(model.objects.filter(**values))
        assert prepared.having(model, **values) == expected, values
        assert bool(expected) == found, values
    assert User.objects.filter(customer=None).exists()
    assert prepared.one(User, customer=None) is None


def test_related_records_are_fetched_once_and_one_at_hand_is_kept(lab, django_assert_num_queries):
    anemometer = Anemometer.objects.select_related("customer").get()
    anemometer.customer.name = "Not saved"
    with django_assert_num_queries(1):
        prepared.load_related(anemometer, "model", "customer", "rotor")
    with django_assert_num_queries(0):
        assert anemometer.model.pk == lab.model
        assert anemometer.customer.name == "Not saved"
        assert anemometer.rotor is None
