import pytest

from tests.accounts.logins import PASSWORD, Clock


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.fixture
def person(lab):
    """A technician who has a password."""
    lab.technician.user.set_password(PASSWORD)
    lab.technician.user.save()
    return lab.technician
