from typing import Any

from django.urls import reverse

from apps.core import files, jobs, services

from .models import Certificate, CertificateStatus
from .services import documents, issuing, keys, telling


def _render(certificate_id: int) -> jobs.Commit:
    from .documents.bundle import make_bundle

    certificate = Certificate.objects.get(pk=certificate_id)
    key = keys.current()
    bundle = make_bundle(
        certificate.content, documents.assets(certificate.logo, certificate.photo), keys.load(key)
    )

    def store() -> None:
        stored = {name: files.store(None, content) for name, content in bundle.files.items()}
        made: dict[str, Any] = {"refusals": bundle.refusals, "signing_key": key, "error": "", **stored}
        services.change(None, certificate, "issued", status=CertificateStatus.ISSUED, **made)
        origin = certificate.content["verify_url"].removesuffix(reverse("verify", args=[certificate.token]))
        if old := certificate.replaces:
            services.change(
                None, old, "superseded", f"By {certificate}.", status=CertificateStatus.SUPERSEDED
            )
            more = f" Use revision {certificate.revision}. {certificate.content['amendment']['change']}"
            telling.tell_customer(certificate, "has been amended", origin, more)
        else:
            telling.tell_customer(certificate, "has been issued", origin)

    return store


def _note_failure(certificate_id: int, error: str = "") -> None:
    Certificate.objects.filter(pk=certificate_id).update(error=error)


jobs.KINDS[issuing.RENDER] = jobs.Kind("Issuing", Certificate, _render, _note_failure, _note_failure)
