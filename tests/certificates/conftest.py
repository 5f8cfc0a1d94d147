import pytest

from apps.calibrations.services import review


def _stand_in(monkeypatch, hook):
    texts = []
    monkeypatch.setattr(hook, "_functions", [*hook._functions, lambda calibration: texts])
    return texts


@pytest.fixture
def concerns(monkeypatch):
    """What is put into this list is a finding about every calibration."""
    return _stand_in(monkeypatch, review.concerns)


@pytest.fixture
def doubts(monkeypatch):
    return _stand_in(monkeypatch, review.doubts)
