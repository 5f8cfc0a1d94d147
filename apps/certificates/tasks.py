"""The job that makes and signs a certificate's files. `services.issuing` asks for it."""

from typing import Any

from django.urls import reverse

from apps.core import files, jobs, services

from .models import Certificate, CertificateStatus
from .services import documents, issuing, keys, telling


def render_certificate(certificate_id: int) -> jobs.Commit:
    # The typesetter and the signer are slow to load, and most processes never need them.
    from .documents.bundle import make_bundle

    certificate = Certificate.objects.get(pk=certificate_id)
    key = keys.current()
    assets = documents.assets(certificate.logo, certificate.photo)
    bundle = make_bundle(certificate.content, assets, keys.load(key))

    def store() -> None:
        stored: dict[str, Any] = {name: files.store(None, content) for name, content in bundle.files.items()}
        services.change(
            None,
            certificate,
            "issued",
            status=CertificateStatus.ISSUED,
            refusals=bundle.refusals,
            signing_key=key,
            error="",
            **stored,
        )
        if old := certificate.replaces:
            services.change(
                None, old, "superseded", f"By {certificate}.", status=CertificateStatus.SUPERSEDED
            )
        _announce(certificate)

    return store


def _announce(certificate: Certificate) -> None:
    origin = certificate.content["verify_url"].removesuffix(reverse("verify", args=[certificate.token]))
    if certificate.replaces:
        more = f" Use revision {certificate.revision}. {certificate.content['amendment']['change']}"
        telling.tell_customer(certificate, "has been amended", origin, more)
    else:
        telling.tell_customer(certificate, "has been issued", origin)


def _note_failure(certificate_id: int, error: str) -> None:
    Certificate.objects.filter(pk=certificate_id).update(error=error)


def _forget_failure(certificate_id: int) -> None:
    Certificate.objects.filter(pk=certificate_id).update(error="")


jobs.KINDS[issuing.RENDER] = jobs.Kind(
    "Issuing", Certificate, work=render_certificate, on_failure=_note_failure, on_retry=_forget_failure
)
