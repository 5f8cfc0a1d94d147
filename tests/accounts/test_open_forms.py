"""Forms and ETags of users and of the laboratory, after someone else's change."""

from django.test import Client

from apps.accounts.models import Laboratory, User
from tests.accounts.logins import enrol, give, is_in, log_in


def etag(person, route):
    return person.api.get(f"/api/v1/{route}")["ETag"]


def test_a_form_left_open_does_not_switch_a_leaver_back_on(people):
    route = f"users/{people.technician.user.pk}/"
    form = people.admin.open_form(f"/{route}edit/")
    people.admin.patch(route, {"is_active": False})
    form.send(409, email="t@example.org")
    form.send()
    assert User.objects.get(username="technician").email == "t@example.org"
    assert not User.objects.get(username="technician").is_active


def test_nor_does_a_client_with_an_old_etag(people):
    route = f"users/{people.technician.user.pk}/"
    seen = etag(people.admin, route)
    people.admin.patch(route, {"is_active": False})
    people.admin.call("patch", route, {"is_active": True}, 412, HTTP_IF_MATCH=seen)


def test_a_form_left_open_does_not_undo_the_second_factor_rule(people, person):
    people.admin.patch(f"users/{person.user.pk}/", {"role": "admin"})
    enrol(person)
    form = person.open_form("/laboratory/edit/")
    people.admin.patch("laboratory/", {"second_factor_required_of": "staff"})
    form.send(409, name="New name", address="1 Road")
    assert Laboratory.current().second_factor_required_of == "staff"


def test_the_laboratory_honours_if_match(people):
    seen = etag(people.admin, "laboratory/")
    people.admin.call("patch", "laboratory/", {"second_factor_required_of": "staff"}, HTTP_IF_MATCH=seen)
    people.admin.call(
        "patch", "laboratory/", {"second_factor_required_of": "nobody"}, 412, HTTP_IF_MATCH=seen
    )


def test_logging_in_and_making_a_token_put_nothing_out_of_date(people, person):
    phone = enrol(person)
    route = f"users/{person.user.pk}/"
    form = people.admin.open_form(f"/{route}edit/")
    seen = etag(people.admin, route)
    client = Client()
    log_in(client)
    give(client, phone.recovery[0])
    person.post("tokens/", {"name": "Script"})
    assert etag(people.admin, route) == seen
    form.send(email="t@example.org")
    assert is_in(client)
