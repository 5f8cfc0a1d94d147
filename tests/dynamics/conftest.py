from tests.studies.conftest import bare

__all__ = ["bare"]
