"""Codes from an authenticator app (TOTP, RFC 6238), and recovery codes for when the phone is lost."""

import base64
import hashlib
import secrets
import time
import unicodedata

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.core.exceptions import ValidationError
from django.utils.crypto import constant_time_compare, get_random_string, salted_hmac

from apps.core import audit, services
from apps.core.errors import Conflict
from apps.core.roles import STAFF

from ..models import USED_RECOVERY_CODE, Laboratory, RequiredOf, User
from . import throttle

STEP_S = 30
RECOVERY_CODES = 10
RECOVERY_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
WRONG_CODE = "This code is wrong or has been used. Wait for the next one, and check the phone's clock."


def is_required_of(user: User) -> bool:
    rule = Laboratory.objects.values_list("second_factor_required_of", flat=True).get()
    return rule == RequiredOf.EVERYONE or (rule == RequiredOf.STAFF and user.role in STAFF)


def new_seed() -> str:
    return secrets.token_hex(20)


def _key(seed: str) -> bytes:
    # Made with the installation's secret, so that a copy of the database alone gives no codes.
    return salted_hmac("second factor", seed, algorithm="sha256").digest()[:20]


def _generator(seed: str) -> TOTP:
    return TOTP(_key(seed), 6, SHA1(), STEP_S)


def key_to_type(seed: str) -> str:
    return _in_fours(base64.b32encode(_key(seed)).decode(), " ")


def link_for_app(seed: str, user: User) -> str:
    # Apps split the label at a colon, and a long one makes the QR code too fine to scan.
    issuer = " ".join(str(Laboratory.current()).replace(":", " ").replace("/", " ").split())[:40]
    address, _, query = _generator(seed).get_provisioning_uri(user.username[:60], issuer).partition("?")
    return f"{address}?{query.replace('+', '%20')}"  # Apps show a plus sign as it is.


def _in_fours(text: str, separator: str) -> str:
    return separator.join(text[start : start + 4] for start in range(0, len(text), 4))


def _plain(code: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", code))).lower()


def _digest(code: str) -> str:
    # A recovery code has 79 random bits, so a slow hash would add nothing.
    return hashlib.sha256(_plain(code).encode()).hexdigest()


def _step_of(seed: str, code: str) -> int:
    """The time step that gives this code, or 0. The phone's clock may be one step off."""
    now = int(time.time()) // STEP_S
    generator = _generator(seed)
    steps = (now + 1, now, now - 1)
    return next((n for n in steps if constant_time_compare(generator.generate(n * STEP_S), _plain(code))), 0)


def _new_recovery_codes() -> tuple[list[str], str]:
    codes = [_in_fours(get_random_string(16, RECOVERY_LETTERS), "-") for _ in range(RECOVERY_CODES)]
    return codes, " ".join(map(_digest, codes))


@audit.write_transaction()
def set_up(user: User, seed: str, code: str) -> list[str]:
    """Replaces any earlier app. Returns the recovery codes, which cannot be shown again."""
    if not (step := _step_of(seed, code)):
        raise ValidationError({"code": WRONG_CODE})
    codes, digests = _new_recovery_codes()
    services.change(user, user, "set up the second factor of", totp_seed=seed, recovery_codes=digests)
    User.objects.filter(pk=user.pk).update(last_totp_step=step)
    return codes


@audit.write_transaction()
def renew_recovery_codes(user: User) -> list[str]:
    _need_one(user)
    codes, digests = _new_recovery_codes()
    services.change(user, user, "renewed the recovery codes of", recovery_codes=digests)
    return codes


@audit.write_transaction()
def spend(user: User, code: str) -> bool:
    """Whether it is a good code, from the app or for recovery. No code is good twice."""
    user.refresh_from_db(fields=["totp_seed", "last_totp_step", "recovery_codes", "session_salt"])
    if not user.has_second_factor:
        return False
    if (step := _step_of(user.totp_seed, code)) > (user.last_totp_step or 0):
        User.objects.filter(pk=user.pk).update(last_totp_step=step)
        return True
    left = [digest for digest in user.recovery_codes.split() if digest != _digest(code)]
    if len(left) == user.recovery_codes_left:
        return False
    services.change(user, user, USED_RECOVERY_CODE, recovery_codes=" ".join(left))
    _end_sessions(user)  # The phone may be lost, with a session open on it.
    return True


@audit.write_transaction()
def turn_off(user: User) -> None:
    if is_required_of(user):
        raise Conflict("The lab requires a second factor of you. You can move it to another phone.")
    _remove(user, user, "turned off the second factor of")


@audit.write_transaction()
def reset(actor: User | None, user: User) -> User:
    """For a user who has lost both the phone and the recovery codes."""
    if actor == user:
        raise Conflict("Change your own second factor under “Your account”, which asks for your password.")
    _remove(actor, user, "reset the second factor of")
    throttle.forgive(user)
    return user


def _need_one(user: User) -> None:
    if not user.has_second_factor:
        raise Conflict(f"The user {user.username} has no second factor.")


def _remove(actor: User | None, user: User, action: str) -> None:
    _need_one(user)
    services.change(actor, user, action, totp_seed="", recovery_codes="")
    _end_sessions(user)  # Or those from before the second factor was set up would be valid again.


def _end_sessions(user: User) -> None:
    user.session_salt = secrets.token_hex(16)
    user.save(update_fields=["session_salt"])
