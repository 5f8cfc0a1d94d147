from typing import Protocol

from django.db import models


class Role(models.TextChoices):
    ADMIN = "admin"
    SIGNATORY = "signatory"
    TECHNICIAN = "technician"
    TUNNEL = "tunnel", "Tunnel software"
    CUSTOMER = "customer"


Roles = tuple[str, ...]

ADMINS: Roles = (Role.ADMIN,)
SIGNATORIES: Roles = (*ADMINS, Role.SIGNATORY)
STAFF: Roles = (*SIGNATORIES, Role.TECHNICIAN)
STAFF_AND_TUNNELS: Roles = (*STAFF, Role.TUNNEL)
STAFF_AND_CUSTOMERS: Roles = (*STAFF, Role.CUSTOMER)
EVERYONE: Roles = (*STAFF, Role.TUNNEL, Role.CUSTOMER)


class Actor(Protocol):
    """A user, as far as this app knows one."""

    @property
    def pk(self) -> int: ...
    @property
    def username(self) -> str: ...
    @property
    def role(self) -> str: ...
    @property
    def customer_id(self) -> int | None: ...
