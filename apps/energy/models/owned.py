from django.db import models

from apps.accounts.models import Customer, User
from apps.core.record import Record
from apps.core.roles import ADMINS, STAFF, STAFF_AND_CUSTOMERS, Actor, Role


class Owned(Record):
    """The lab's, or else private to the customer who made it. Of the lab, only an admin sees those."""

    customer = models.ForeignKey(Customer, models.PROTECT, null=True, blank=True, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    readers = STAFF_AND_CUSTOMERS
    writers = STAFF_AND_CUSTOMERS

    class Meta:
        abstract = True

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        if user.role in ADMINS:
            return None
        return models.Q(customer=None) if user.role in STAFF else models.Q(customer=user.customer_id or 0)

    def give_to(self, maker: User) -> None:
        self.created_by = maker
        self.customer = maker.customer if maker.role == Role.CUSTOMER else None

    @property
    def audit_label(self) -> str:
        return f"no. {self.pk}" if self.customer_id else str(self)
