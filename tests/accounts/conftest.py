from types import SimpleNamespace

import pytest

from apps.accounts.models import Customer
from tests.accounts.logins import PASSWORD, Clock
from tests.lab import Person


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.fixture
def people(db):
    """A lab's users without its equipment, which is quicker to make."""
    customer = Person("north", "customer", customer=Customer.objects.create(name="North Wind"))
    return SimpleNamespace(
        customer=customer, **{role: Person(role, role) for role in ("admin", "technician")}
    )


@pytest.fixture
def person(people):
    """A technician who has a password."""
    people.technician.user.set_password(PASSWORD)
    people.technician.user.save()
    return people.technician
