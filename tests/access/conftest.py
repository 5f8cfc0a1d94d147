import pytest

from tests.access.world import undone


@pytest.fixture(scope="module")
def shared_database(django_db_setup, django_db_blocker):
    """For records that the tests of a file share. Each test's own changes are still undone after it."""
    with django_db_blocker.unblock(), undone():
        yield


@pytest.fixture(autouse=True)
def _database(db):
    """All tests here ask for it, so that pytest-django keeps those of a file together."""
