from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from apps.core.files.uploads import content_of
from apps.core.roles import ADMINS, STAFF, Actor
from apps.web.downloads import download_bytes
from apps.web.panels import Section, facts_of
from apps.web.values import Link
from apps.web.views.base import Page
from apps.web.views.edit import FormPage

from .. import forms
from ..models import SigningKey
from ..services import keys

MAX_KEY_BYTES = 2**20
SELF_SIGNED = (
    "A self-signed key shows that a PDF is unchanged, but PDF readers will call the signer unknown unless "
    "customers choose to trust its certificate."
)


def key_section(user: Actor) -> Section:
    key = SigningKey.objects.first()
    links = []
    if key:
        links.append(Link("Download its certificate", reverse("key-certificate")))
    if user.role in ADMINS:
        links.append(Link("Install the lab's key", reverse("key-install")))
        links += [Link("Generate a new one", reverse("key-generate"))] if key else []
    facts = facts_of(key, ("subject", "self_signed", "valid_until", "fingerprint")) if key else []
    note = (
        SELF_SIGNED * key.self_signed
        if key
        else f"A self-signed key is generated for the first certificate. {SELF_SIGNED}"
    )
    return Section(
        "Signing key", template="components/facts.html", context={"facts": facts}, links=links, note=note
    )


class KeyPage(FormPage):
    roles = ADMINS
    done = "New certificates are signed with this key."

    def back(self) -> str:
        return reverse("laboratory")


class Install(KeyPage):
    title = "Install the lab's signing key"
    form_class = forms.KeyForm
    button = "Install"
    intro = (
        "The key is kept unencrypted in the data folder, so that a worker can sign. "
        "Issued certificates do not change."
    )

    def perform(self, form: Any) -> str:
        keys.install(
            self.user, content_of(form.cleaned_data["file"], MAX_KEY_BYTES), form.cleaned_data["password"]
        )
        return self.back()


class Generate(KeyPage):
    title = "Generate a self-signed key"
    button = "Generate"
    intro = f"It replaces the present key. {SELF_SIGNED}"

    def perform(self, form: Any) -> str:
        keys.generate(self.user)
        return self.back()


class PublicPart(Page):
    roles = STAFF

    def get(self, request: HttpRequest) -> HttpResponse:
        if (key := SigningKey.objects.first()) is None:
            raise Http404
        return download_bytes(
            keys.load(key).certificate_pem, "signing-certificate.pem", "application/x-pem-file"
        )
