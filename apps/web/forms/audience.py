"""What a free-text field says about who will read it."""

from enum import StrEnum


class Audience(StrEnum):
    CUSTOMER = "The customer can read this."
    CUSTOMER_ONCE_RELEASED = "The customer can read this once the record is released."
    CERTIFICATE = "Certificates print this, so the customer reads it."
    AMENDMENT = "If the run has a certificate, its next revision prints this, so the customer reads it."
    LAB = "No customer reads this."
