"""Refusals that pages and the API both explain. Bad input is Django's ValidationError."""


class Refusal(Exception):
    status = 400


class Forbidden(Refusal):
    """This user may not do it, though another could."""

    status = 403


class Conflict(Refusal):
    """The object's state forbids it."""

    status = 409


class TooLarge(Refusal):
    status = 413


class KeyReused(Refusal):
    """An idempotency key came again with another request."""

    status = 422
