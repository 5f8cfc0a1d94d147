"""The key that signs certificates: the lab's own, or a generated, self-signed one."""

from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError

from apps.accounts.models import Laboratory, User
from apps.core import audit, files, services

from ..documents.errors import BadKey
from ..models import SigningKey

if TYPE_CHECKING:
    from ..documents import signing


def _store(actor: User | None, key: "signing.SigningKey", generated_for: str = "") -> SigningKey:
    record = SigningKey(
        file=files.store(actor, key.to_pem()),
        subject=key.subject,
        fingerprint=key.fingerprint,
        self_signed=key.self_signed,
        valid_until=key.not_after,
        generated_for=generated_for,
    )
    return services.save(actor, record, action="installed")


@audit.write_transaction()
def generate(actor: User | None) -> SigningKey:
    from ..documents.signing import generate_key

    name = str(Laboratory.current())
    return _store(actor, generate_key(name), name)


@audit.write_transaction()
def install(actor: User, pkcs12: bytes, password: str) -> SigningKey:
    from ..documents.signing import load_pkcs12

    try:
        return _store(actor, load_pkcs12(pkcs12, password))
    except BadKey as error:
        raise ValidationError({"file": str(error)}) from None


@audit.write_transaction()
def current() -> SigningKey:
    """A generated key bears the lab's name, so it is replaced when that changes."""
    key = SigningKey.objects.first()
    return key if key and key.generated_for in ("", str(Laboratory.current())) else generate(None)


def load(key: SigningKey) -> "signing.SigningKey":
    from ..documents.signing import SigningKey as Loaded

    return Loaded.from_pem(files.read(key.file))
