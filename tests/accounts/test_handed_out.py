"""What an admin made for others, when they leave."""

import pytest
from django.test import Client

from apps.accounts.models import Message, User
from apps.core.models import AuditEntry
from tests.accounts.logins import NEW_PASSWORD, link_works
from tests.lab import Person

NOTHING = {"tokens": [], "password_links": []}


class Leaver(Person):
    """An admin who has made a token for the tunnel, and a link for a customer."""

    def __init__(self, lab):
        super().__init__("leaver", "admin")
        self.route = f"users/{self.user.pk}/"
        self.made = self.post("tokens/", {"name": "Wind tunnel PC", "user": lab.machine.user.pk})
        self.link = self.post(f"users/{lab.customer.user.pk}/invite/", expect=200)["link"]

    def token_works(self):
        headers = {"Authorization": f"Bearer {self.made['token']}"}
        return Client().get("/api/v1/tunnels/", headers=headers).status_code == 200


@pytest.fixture
def leaver(lab):
    return Leaver(lab)


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "technician"}])
def test_the_reply_lists_them_and_revokes_nothing(lab, leaver, change):
    listed = lab.admin.patch(leaver.route, change)["handed_out"]
    assert [token["id"] for token in listed["tokens"]] == [leaver.made["id"]]
    assert [link["user"] for link in listed["password_links"]] == [lab.customer.user.pk]
    assert lab.admin.get(f"{leaver.route}handed-out/") == listed
    assert leaver.token_works()
    assert link_works(leaver.link)


def test_they_are_revoked_on_request(lab, leaver):
    reply = lab.admin.patch(leaver.route, {"is_active": False, "revoke_handed_out": True})
    assert reply["handed_out"] == NOTHING
    assert not leaver.token_works()
    assert not link_works(leaver.link)
    assert AuditEntry.objects.filter(actor="admin", reason="Made by leaver.").count() == 2


def test_the_request_is_refused_for_someone_who_stays_an_admin(lab, leaver):
    assert "revoke_handed_out" in lab.admin.patch(leaver.route, {"revoke_handed_out": True}, 400)
    assert leaver.token_works()


def test_chosen_ones_are_revoked_later_and_no_others(lab, leaver):
    other = lab.technician.post("tokens/", {"name": "Own"})
    left = lab.admin.post(
        f"{leaver.route}revoke-handed-out/", {"tokens": [leaver.made["id"], other["id"]]}, 200
    )
    assert left["tokens"] == []
    assert link_works(leaver.link)
    assert lab.admin.get(f"tokens/{other['id']}/")["status"] == "active"
    assert lab.admin.post(f"{leaver.route}revoke-handed-out/", {}, 200) == NOTHING


@pytest.mark.parametrize("change", [{"is_active": ""}, {"role": "technician"}])
def test_the_page_leads_to_the_list_and_revokes_what_is_ticked(lab, leaver, change):
    assert "Wind tunnel PC" in lab.admin.open_form(f"/{leaver.route}edit/").send(**change)
    assert "List them" in lab.admin.page(f"/{leaver.route}")
    form = lab.admin.open_form(f"/{leaver.route}handed-out/")
    assert "Tick what" in form.send(400)
    form.send(**{f"link_{Message.objects.get().pk}": "on"})
    assert not link_works(leaver.link)
    assert leaver.token_works()


def test_admins_who_step_down_can_revoke_in_the_same_form(leaver):
    leaver.open_form(f"/{leaver.route}edit/").send(role="technician", revoke_handed_out="on")
    assert not leaver.token_works()
    assert not link_works(leaver.link)


def test_they_stay_with_the_person_when_the_user_name_passes_on(lab, leaver):
    lab.admin.patch(leaver.route, {"username": "former"})
    successor = Person("leaver", "admin")
    successor.post("tokens/", {"name": "Newer", "user": lab.machine.user.pk})
    listed = lab.admin.get(f"{leaver.route}handed-out/")
    assert [token["name"] for token in listed["tokens"]] == ["Wind tunnel PC"]
    assert lab.admin.get(f"users/{successor.user.pk}/handed-out/")["password_links"] == []


@pytest.mark.parametrize("end", ["used", "replaced", "expired"])
def test_a_link_that_has_ended_is_not_listed(lab, leaver, clock, end):
    if end == "used":
        Client().post(leaver.link, NEW_PASSWORD)
    elif end == "replaced":
        lab.admin.post(f"users/{lab.customer.user.pk}/invite/", expect=200)
    else:
        lab.admin.submit("/messages/", {"messages": Message.objects.get().pk})
        clock.wait(days=8)
    assert lab.admin.get(f"{leaver.route}handed-out/")["password_links"] == []


def test_a_link_without_a_key_is_listed_although_another_admin_made_a_later_one(lab, leaver):
    lab.admin.post(f"users/{lab.customer.user.pk}/invite/", expect=200)
    Message.objects.update(link_key="")
    assert len(lab.admin.get(f"{leaver.route}handed-out/")["password_links"]) == 1


def test_a_token_of_a_switched_off_user_is_listed(lab, leaver):
    User.objects.filter(pk=lab.machine.user.pk).update(is_active=False)
    assert len(lab.admin.get(f"{leaver.route}handed-out/")["tokens"]) == 1


@pytest.mark.parametrize("role", ["signatory", "technician", "machine", "customer"])
def test_only_admins_see_and_revoke_them(lab, leaver, role):
    person = getattr(lab, role)
    person.get(f"{leaver.route}handed-out/", 403)
    person.post(f"{leaver.route}revoke-handed-out/", {}, 403)
    person.page(f"/{leaver.route}handed-out/", 403)
    person.submit(f"/{leaver.route}handed-out/", {f"token_{leaver.made['id']}": "on"}, 403)
    assert leaver.token_works()
