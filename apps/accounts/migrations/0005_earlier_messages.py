"""Fills the new fields of the messages that exist. Their links, which have no key, keep working."""

import re

from django.db import migrations
from django.db.models import F, Max
from django.utils import timezone

SERVER_REPLY = re.compile(r"\((\d{3}), b(['\"])(.*?)\2")
SYSTEM_ERROR = re.compile(r"\[[^]]*\] ")


def note_when_they_went_out(apps, schema_editor):
    messages = apps.get_model("accounts", "Message").objects.filter(path="")
    messages.filter(subject__startswith="Your account at").update(is_invitation=True)
    messages.filter(status="sent").update(gone_out_at=F("created_at"))
    retries = apps.get_model("core", "AuditEntry").objects.filter(
        object_type="accounts.message", action="retried"
    )
    for message_id, retried_at in retries.order_by().values_list("object_id").annotate(Max("at")):
        messages.filter(pk=message_id, status="sent").update(gone_out_at=retried_at)
    # When these were passed on is unknown, so they count as working for another 7 days.
    messages.filter(status="passed_on").update(gone_out_at=timezone.now())


def in_plain_words(error):
    if reply := SERVER_REPLY.search(error):
        cause = f"The server said: “{reply[1]} {reply[3]}”"
    else:
        cause = f"The cause was: {SYSTEM_ERROR.sub('', error)}"
    return f"The email could not be sent. Check CALIBRATION_LAB_MAIL_URL and the user's address. {cause}"


def reword_errors(apps, schema_editor):
    messages = apps.get_model("accounts", "Message").objects.all()
    jobs = apps.get_model("core", "Job").objects.filter(kind="send_message")
    for rows in (messages, jobs):
        for error in set(rows.exclude(error="").values_list("error", flat=True)):
            rows.filter(error=error).update(error=in_plain_words(error))


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_ending_links_and_sessions"),
        ("core", "0004_audit_corrections"),
    ]

    operations = [
        migrations.RunPython(note_when_they_went_out, migrations.RunPython.noop),
        migrations.RunPython(reword_errors, migrations.RunPython.noop),
    ]
