"""Refusals that pages and the API both explain. Bad input is Django's ValidationError."""

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError


class Refusal(Exception):
    status = 400


class Forbidden(Refusal):
    """This user may not do it, though another could."""

    status = 403


class Conflict(Refusal):
    """The object's state forbids it."""

    status = 409


class OutOfDate(Refusal):
    """A record has changed since the user looked at it."""

    status = 412


class TooLarge(Refusal):
    status = 413


class KeyReused(Refusal):
    """An idempotency key came again with another request."""

    status = 422


def errors_by_field(error: ValidationError) -> dict[str, list[str]]:
    errors = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
    return {"non_field_errors" if name == NON_FIELD_ERRORS else name: texts for name, texts in errors.items()}
