import io

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection

from apps.calibrations.models import Calibration
from apps.certificates.models import Certificate
from apps.core import audit
from apps.core.errors import Conflict
from apps.core.models import AuditEntry, AuditHead


def verify(*options):
    """Whether the record is whole, and the report."""
    report = io.StringIO()
    try:
        call_command("verify", *options, stdout=report)
    except CommandError:
        return False, report.getvalue()
    return True, report.getvalue()


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)


def test_a_lab_that_has_been_worked_in_is_whole(lab):
    result = lab.calibrate()
    lab.certify(result)
    lab.technician.patch(
        f"runs/{result['run']}/", {"performed_at": "2024-05-01T10:00Z", "reason": "Ä\nline."}
    )
    certificate = lab.certify(lab.result_of(result["run"]))
    lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "x"}, 200)
    assert verify() == (
        True,
        f"Whole: {AuditEntry.objects.count()} audit entries and 7 files.\nHead: {AuditHead.objects.get()}\n",
    )


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("UPDATE core_auditentry SET actor = 'else' WHERE sequence = 4", "entry 4 has been altered"),
        ("UPDATE core_auditentry SET changes = '[' WHERE action = 'fitted'", "has been altered"),
        ("DELETE FROM core_auditentry WHERE sequence = 4", "4 to 4 are missing"),
        ("DELETE FROM core_auditentry WHERE action = 'authorised'", "not its recorded end"),
        ("UPDATE core_audithead SET sequence = 0", "beyond its recorded end"),
        ("UPDATE calibrations_calibration SET slope = 0.05", '"slope"'),
        ("UPDATE calibrations_calibration SET points = '[]'", '"points"'),
        ("UPDATE certificates_certificate SET status = 'issued'", '"status"'),
        ("DELETE FROM certificates_certificate", "not in the database"),
    ],
)
def test_verify_finds_an_altered_row(lab, statement, words):
    lab.approve(lab.calibrate())
    assert verify()[0]
    sql(statement)
    whole, report = verify()
    assert whole is False, report
    assert words in report, report


def test_an_altered_or_missing_file_is_found_and_never_served(lab):
    lab.certify()
    certificate = Certificate.objects.get()
    with default_storage.open(certificate.pdf.path, "ab") as file:
        file.write(b" ")
    default_storage.delete(certificate.csv.path)
    whole, report = verify()
    assert whole is False
    assert f"{certificate.pdf} has been altered" in report
    assert f"{certificate.csv} is missing" in report
    lab.customer.get(f"certificates/{certificate.pk}/pdf/", 409)


def test_only_a_head_kept_elsewhere_shows_a_rewritten_chain(lab):
    head = AuditHead.objects.get()
    last, previous = AuditEntry.objects.all()[:2]
    assert verify("--expect", str(head))[0]
    last.actor = "else"
    forged = audit.entry_hash(last, previous.hash)
    sql("UPDATE core_auditentry SET actor = 'else', hash = %s WHERE sequence = %s", forged, last.sequence)
    sql("UPDATE core_audithead SET hash = %s", forged)
    assert verify()[0] is True
    assert verify("--expect", str(head))[0] is False


def test_the_trail_keeps_who_and_both_values_and_can_only_grow(lab):
    lab.technician.patch(f"customers/{lab.other}/", {"name": "Renamed"})
    entry = AuditEntry.objects.first()
    assert entry.actor == "technician"
    assert entry.changes == '{"name":["South Wind","Renamed"]}'
    assert "South Wind" in lab.technician.page(f"/customers/{lab.other}/")
    for change in (
        entry.save,
        entry.delete,
        AuditEntry.objects.all().delete,
        lambda: AuditEntry.objects.update(actor=""),
    ):
        with pytest.raises(Conflict):
            change()


@pytest.mark.parametrize("model", [Calibration, Certificate])
def test_every_field_of_a_result_and_a_certificate_is_sealed(model):
    assert {field.name for field in model._meta.fields} - {*model.sealed_fields} <= {
        "id",
        "created_at",
        "error",
    }
