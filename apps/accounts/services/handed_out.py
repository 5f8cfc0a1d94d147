"""The tokens and password links that an admin made for other users, and may have kept a copy of.

The audit trail knows who made each.
"""

from collections.abc import Collection
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.core import audit, services
from apps.core.audit.people import People
from apps.core.models import AuditEntry

from ..models import INVITED, SET_PASSWORD, ApiToken, Message, User
from . import password_links, tokens


@dataclass(frozen=True)
class HandedOut:
    tokens: list[ApiToken]
    # At most one for each user.
    password_links: list[Message]

    def __bool__(self) -> bool:
        return bool(self.tokens or self.password_links)

    def only(self, token_ids: Collection[int], link_ids: Collection[int]) -> "HandedOut":
        return HandedOut(
            [token for token in self.tokens if token.pk in token_ids],
            [link for link in self.password_links if link.pk in link_ids],
        )


def by(maker: User) -> HandedOut:
    """Those that still work, or would if their user were switched on."""
    entries = AuditEntry.objects.filter(People().entries_by({maker.pk})).order_by()
    return HandedOut(_tokens(maker, entries), _links(maker, entries))


def _tokens(maker: User, entries: QuerySet[AuditEntry]) -> list[ApiToken]:
    made = entries.filter(object_type=ApiToken._meta.label_lower, action="created").values("object_id")
    not_expired = Q(expires_at=None) | Q(expires_at__gt=timezone.now())
    active = ApiToken.objects.filter(not_expired, revoked_at=None, pk__in=made)
    return list(active.exclude(user=maker).select_related("user"))


def _links(maker: User, entries: QuerySet[AuditEntry]) -> list[Message]:
    invitations = password_links.working().filter(is_invitation=True).exclude(recipient=maker)
    newest = {each.recipient_id: each for each in invitations.select_related("recipient").order_by("pk")}
    about_users = Q(object_type=User._meta.label_lower, object_id__in=list(newest))
    own = set(entries.filter(about_users, action=INVITED).values_list("sequence", flat=True))
    history = AuditEntry.objects.filter(about_users, action__in=[INVITED, SET_PASSWORD]).order_by("sequence")
    user_ids = set()
    for sequence, user_id, action in history.values_list("sequence", "object_id", "action"):
        if sequence in own:
            user_ids.add(user_id)
        elif action == SET_PASSWORD or newest[user_id].link_key:
            # A link without a key did not end those before it.
            user_ids.discard(user_id)
    return [link for user_id, link in newest.items() if user_id in user_ids]


@audit.write_transaction()
def revoke(actor: User, maker: User, handed_out: HandedOut) -> None:
    reason = f"Made by {maker}."
    for token in handed_out.tokens:
        tokens.revoke(actor, token, reason)
    for link in handed_out.password_links:
        # Links without a key work as one, so they end together.
        password_links.end(password_links.not_ended(link.recipient).filter(link_key=link.link_key))
        audit.log(actor, "revoked the password link of", link.recipient, {}, reason)


@audit.write_transaction()
def save_user(actor: User, user: User, revoke_handed_out: bool = False) -> HandedOut | None:
    """If this takes an admin's rights away, returns what they handed out and still works."""
    before = User.objects.filter(pk=user.pk).first()
    if revoke_handed_out and user.is_active_admin:
        cause = "This user stays an admin. Switch them off or change their role, or do not ask to revoke."
        raise ValidationError({"revoke_handed_out": cause})
    services.save(actor, user)
    if revoke_handed_out:
        revoke(actor, user, by(user))
    return by(user) if before and before.is_active_admin and not user.is_active_admin else None
