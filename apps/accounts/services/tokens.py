"""API tokens: stored as a hash, and shown once."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.core import audit, services
from apps.core.errors import Conflict, Forbidden
from apps.core.roles import Role

from ..models import ApiToken, User

USE_NOTED_EVERY = timedelta(minutes=5)


def _digest(secret: str) -> str:
    # The secret is random and long, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create(
    actor: User | None, user: User, name: str, expires_at: datetime | None = None, read_only: bool = False
) -> tuple[ApiToken, str]:
    if actor and actor != user and actor.role != Role.ADMIN:
        raise Forbidden("Only an admin can make a token for another user.")
    if not user.is_active:
        raise Conflict(f"The user {user.username} is switched off.")
    if expires_at and expires_at <= timezone.now():
        raise ValidationError({"expires_at": "This time has passed already."})
    secret = f"cal_{secrets.token_hex(24)}"
    token = ApiToken(
        user=user,
        name=name,
        digest=_digest(secret),
        prefix=secret[:10],
        expires_at=expires_at,
        read_only=read_only or (actor is not None and actor.role == Role.CUSTOMER),
    )
    return services.save(actor, token), secret


@audit.write_transaction()
def revoke(actor: User, token: ApiToken, reason: str = "") -> ApiToken:
    if token.revoked_at:
        return token
    return services.change(actor, token, "revoked", reason, revoked_at=timezone.now())


def find(secret: str) -> ApiToken | None:
    return ApiToken.objects.select_related("user").filter(digest=_digest(secret)).first()


def note_use(token: ApiToken) -> None:
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
