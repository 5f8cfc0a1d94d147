"""A request that is sent twice takes effect once."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from . import audit, files
from .db.bulk import insert_all
from .errors import KeyReused
from .models import IdempotencyRecord
from .roles import Actor

KEPT_FOR = timedelta(days=90)


def fingerprint(path: str, data: Any) -> str:
    if isinstance(data, MultiValueDict):
        data = {name: [_digest_if_file(value) for value in values] for name, values in data.lists()}
    return audit.digest([path, data])


def _digest_if_file(value: Any) -> Any:
    return files.sha256_of(value) if isinstance(value, UploadedFile) else value


@audit.write_transaction()
def once(user: Actor, key: str, request_fingerprint: str, work: Callable[[], Any]) -> tuple[Any, bool]:
    """What `work` returned, as JSON, the first time that this key came; and whether that was before."""
    if not (0 < len(key) <= 255 and key.isprintable()):
        raise ValidationError({"Idempotency-Key": "Use 1 to 255 printable characters."})
    if earlier := IdempotencyRecord.objects.filter(user_id=user.pk, key=key).first():
        if earlier.fingerprint != request_fingerprint:
            raise KeyReused("This Idempotency-Key was used for another request. Nothing was stored.")
        return json.loads(earlier.reply), True
    reply = json.dumps(work(), default=str)
    insert_all([IdempotencyRecord(user_id=user.pk, key=key, fingerprint=request_fingerprint, reply=reply)])
    return json.loads(reply), False


def first_reply(user: Actor, key: str) -> Any:
    """What `once` has stored for this key."""
    return json.loads(IdempotencyRecord.objects.get(user_id=user.pk, key=key).reply)


@dataclass(frozen=True)
class Click:
    """One sending of a form. The same form with other values is a real second action."""

    user: Actor
    form_key: str
    fingerprint: str

    @property
    def key(self) -> str:
        return f"form {self.form_key}"

    def earlier_address(self) -> str | None:
        """Where the form led when it last took effect, if it had these values then."""
        same = IdempotencyRecord.objects.filter(
            user_id=self.user.pk, key=self.key, fingerprint=self.fingerprint
        )
        reply = same.values_list("reply", flat=True).first()
        return None if reply is None else str(json.loads(reply))

    def remember(self, address: str) -> None:
        """Call in the transaction in which the form takes effect."""
        values = {"fingerprint": self.fingerprint, "reply": json.dumps(address)}
        IdempotencyRecord.objects.update_or_create(user_id=self.user.pk, key=self.key, defaults=values)


def forget_old_keys() -> None:
    IdempotencyRecord.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
