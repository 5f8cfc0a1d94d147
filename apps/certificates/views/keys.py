from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.core.files.uploads import content_of
from apps.core.roles import ADMINS, STAFF
from apps.web.downloads import download_bytes
from apps.web.forms.base import Form
from apps.web.views.base import PageView
from apps.web.views.edit import FormPageView, FormT

from .. import forms
from ..models import SigningKey
from ..panels import SELF_SIGNED
from ..services import keys

MAX_KEY_BYTES = 2**20


class SigningKeyFormView(FormPageView[FormT]):
    roles = ADMINS
    success_message = "New certificates are signed with this key."

    def get_return_url(self) -> str:
        return reverse("laboratory")


class SigningKeyInstallView(SigningKeyFormView[forms.KeyForm]):
    title = "Install the lab's signing key"
    form_class = forms.KeyForm
    submit_label = "Install"
    intro = (
        "The key is kept unencrypted in the data folder, so that a worker can sign. "
        "Issued certificates do not change."
    )

    def form_valid(self, form: forms.KeyForm) -> HttpResponse:
        keys.install(
            self.user, content_of(form.cleaned_data["file"], MAX_KEY_BYTES), form.cleaned_data["password"]
        )
        return redirect(self.get_return_url())


class SigningKeyGenerateView(SigningKeyFormView[Form]):
    title = "Generate a self-signed key"
    form_class = Form
    submit_label = "Generate"
    intro = f"It replaces the present key. {SELF_SIGNED}"

    def form_valid(self, form: Form) -> HttpResponse:
        keys.generate(self.user)
        return redirect(self.get_return_url())


class SigningKeyCertificateView(PageView):
    roles = STAFF

    def get(self, request: HttpRequest) -> HttpResponse:
        if (key := SigningKey.objects.first()) is None:
            raise Http404
        return download_bytes(
            keys.load(key).certificate_pem, "signing-certificate.pem", "application/x-pem-file"
        )
