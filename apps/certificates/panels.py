"""What this app shows on a record's page."""

from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from apps.calibrations.models import Calibration, CalibrationStatus, Run
from apps.calibrations.panels import results
from apps.calibrations.services import equipment_changes
from apps.core.roles import ADMINS, SIGNATORIES, STAFF, Actor
from apps.web.panels import Facts, Panel, facts_of, facts_panel, list_panel, notice
from apps.web.values import Link

from .documents.formats import FORMATS
from .models import IN_FORCE, Certificate, CertificateStatus, SigningKey
from .services import amendments, documents, telling
from .tables import CertificateTable


def actions(certificate: Certificate, user: Actor) -> list[Link]:
    links = []
    if user.role in SIGNATORIES and certificate.status in IN_FORCE:
        if certificate.pdf_id:
            links.append(Link("Amend", reverse("certificate-amend", args=[certificate.pk])))
        links.append(Link("Withdraw", reverse("certificate-withdraw", args=[certificate.pk])))
        waiting = Calibration.visible_to(user).filter(status=CalibrationStatus.PENDING)
        if following := waiting.order_by("performed_at", "pk").only("pk").first():
            links.append(Link("Next to review", following.get_absolute_url()))
    return links


def _facts(certificate: Certificate, user: Actor) -> Facts:
    content = certificate.content
    item = content["item"]
    amendment = content["amendment"] or {}
    facts = [
        ("Anemometer", f"{item['manufacturer']} {item['model']}, {item['serial_number']}"),
        ("Customer", content["customer"]["name"]),
        ("Order reference", content["customer"]["order_reference"]),
        ("Calibrated on", content["calibrated_on"]),
        ("Issued on", certificate.issued_on),
        ("Authorised by", content["authorised_by"]),
        ("Points and charts", certificate.calibration),
        ("Deviation note", content["procedure"]["deviation_note"]),
        ("Replaces", certificate.replaces),
        ("Change", amendment.get("change")),
        ("Reason", amendment.get("reason")),
        ("Public check", Link("Open its page", reverse("verify", args=[certificate.token]))),
    ]
    return [(label, value) for label, value in facts if value]


def notices(certificate: Certificate, user: Actor) -> Iterator[Panel]:
    if certificate.error and user.role in STAFF:
        text = f"Its files could not be made: {certificate.error} The approval and the number stand."
        yield notice(text, "bad", Link("Retry it from the home page", reverse("home")))
    elif certificate.status == CertificateStatus.PENDING:
        yield notice("It is approved. Its files are being made and signed.", live=True)
    elif certificate.status == CertificateStatus.SUPERSEDED:
        successor = certificate.replaced_by
        yield notice(
            "This revision is superseded.",
            "warn",
            Link(f"Open {successor}", successor.get_absolute_url()),
        )
    elif certificate.status == CertificateStatus.ISSUED and hasattr(certificate, "replaced_by"):
        yield notice("A new revision is approved and is being issued. It will supersede this one.", "warn")
    elif certificate.status == CertificateStatus.WITHDRAWN:
        yield notice(
            f"This certificate is withdrawn. Do not use it. The reason: {certificate.withdrawal_reason}",
            "bad",
        )
    if user.role in STAFF and telling.email_failed(certificate):
        text = f"The email about this certificate could not be sent. Tell {certificate.customer} yourself."
        yield notice(text, "warn")
    yield from outdated_notice(certificate, user)


def outdated_notice(certificate: Certificate, user: Actor) -> Iterator[Panel]:
    """For staff: what has happened since the latest revision, and may call for another."""
    if user.role not in STAFF or certificate.status not in IN_FORCE or hasattr(certificate, "replaced_by"):
        return
    link = None
    if user.role in SIGNATORIES and certificate.pdf_id:
        link = Link("Amend it", reverse("certificate-amend", args=[certificate.pk]))
    if findings := amendments.unstated_findings(certificate):
        text = (
            f"{certificate} is in force and does not state this: {' '.join(findings)} "
            "A signatory should decide whether to amend or withdraw it."
        )
        yield notice(text, "bad", link)
    if corrected := amendments.corrected_details(certificate):
        fields = "; ".join(each.detail.name for each in corrected)
        text = (
            f"The records now differ from {certificate} in: {fields}. If it was wrong, "
            "a signatory should amend it."
        )
        yield notice(text, "warn", link)
    for change in equipment_changes.of(certificate.calibration):
        text = (
            f"For {change.piece}, {certificate} states {change.stated}. "
            f"The records now give {change.recorded}. "
            "To amend it, evaluate the run again and approve the new result."
        )
        yield notice(text, "warn")


SELF_SIGNED = (
    "A self-signed key shows that a PDF is unchanged, but PDF readers will call the signer unknown unless "
    "customers choose to trust its certificate."
)


def signing_key(user: Actor) -> Iterator[Panel]:
    key = SigningKey.objects.first()
    links = []
    if key:
        links.append(Link("Download its certificate", reverse("key-certificate")))
    if user.role in ADMINS:
        links.append(Link("Install the lab's key", reverse("key-install")))
        if key:
            links.append(Link("Generate a new one", reverse("key-generate")))
    if key:
        facts = facts_of(key, ("subject", "self_signed", "valid_until", "fingerprint"))
        note = SELF_SIGNED if key.self_signed else ""
    else:
        facts = []
        note = f"A self-signed key is generated for the first certificate. {SELF_SIGNED}"
    yield Panel(
        "Signing key", template="components/facts.html", context={"facts": facts}, links=links, note=note
    )


def files(certificate: Certificate) -> Iterator[Panel]:
    if not certificate.pdf:
        return
    links = []
    for key in documents.available(certificate):
        url = reverse("certificate-file", args=[certificate.pk, key])
        links.append(
            Link(f"Download {FORMATS[key].label}", url, "button primary" if key == "pdf" else "button")
        )
    context = {"links": links, "refusals": certificate.refusals.values(), "certificate": certificate}
    yield Panel("Files", template="certificates/files.html", context=context)


def constants(certificate: Certificate) -> Iterator[Panel]:
    yield Panel(template="components/tiles.html", context={"tiles": results.tiles(certificate.calibration)})


def facts(certificate: Certificate, user: Actor) -> Iterator[Panel]:
    yield facts_panel(_facts(certificate, user))


def approve_action(calibration: Calibration, user: Actor) -> Iterator[Link]:
    if calibration.status == CalibrationStatus.PENDING and user.role in SIGNATORIES:
        yield Link("Approve…", reverse("calibration-approve", args=[calibration.pk]), "primary")


def _latest_of(run: Run, user: Actor) -> Certificate | None:
    return Certificate.visible_to(user).filter(calibration__run=run).first()


def outdated_for_run(run: Run, user: Actor) -> Iterator[Panel]:
    if latest := _latest_of(run, user):
        yield from outdated_notice(latest, user)


def certificates_of_run(run: Run, user: Actor) -> Iterator[Panel]:
    if latest := _latest_of(run, user):
        hide = ["Anemometer", "Customer"]
        panel = list_panel(CertificateTable, user, "run", run, hide=hide, lookup="calibration__run")
        note = f"Withdrawn because: {latest.withdrawal_reason}" if latest.withdrawal_reason else ""
        yield replace(panel, links=(), note=note)


def certificates_of_calibration(calibration: Calibration, user: Actor) -> Iterator[Panel]:
    if user.role in Certificate.readers and calibration.released_at and calibration.run_id:
        hide = ["Anemometer", "Customer", "Calibrated"]
        yield replace(list_panel(CertificateTable, user, "calibration", calibration, hide=hide), links=())
