"""The verdicts of the first release are given anew. Rulings and certificates stay."""

from unittest import mock

import numpy as np
import pytest

from apps.core.models import AuditEntry
from apps.diagnostics.models import RotorHealth
from apps.diagnostics.services import analysis
from apps.tabular.signals import Edges
from apps.trends.models import VerdictChange
from tests.diagnostics.recordings import as_text, edges
from tests.diagnostics.test_verdicts import act, health, judged, visit
from tests.trends.test_rejudging import migrate

DAMAGED = edges(0.03)
# The level after each change, and a closing row.
CHANGES = np.column_stack([DAMAGED[:-1], (DAMAGED[:-1] + DAMAGED[1:]) / 2]).ravel()
LOGIC = "".join(f"{time:.9f},{1 - row % 2}\n" for row, time in enumerate(CHANGES)) + "99,0\n"


def as_first_released(**values):
    for check in RotorHealth.objects.all():
        check.inputs.pop("rules")
        RotorHealth.objects.filter(pk=check.pk).update(inputs=check.inputs)
    if values:
        RotorHealth.objects.filter(pk=RotorHealth.objects.first().pk).update(**values)


def upgrade(lab):
    migrate()
    lab.work()
    return list(VerdictChange.objects.filter(kind="Rotor check").values_list("before", "after"))


@pytest.fixture
def misread(lab):
    """A damaged rotor's file, which had been read as a sound one's."""
    with mock.patch.object(analysis.readers, "read_edges", return_value=Edges(edges(turns=50), [])):
        return visit(lab, 2020, LOGIC)


def test_healthy_without_the_baseline_becomes_not_assessable(lab):
    visit(lab, 2020, edges(disc=1))
    visit(lab, 2021, edges(disc=2))
    as_first_released(verdict="healthy", finding="healthy", finding_is_conclusive=True, needs_baseline=False)
    assert upgrade(lab) == [("Healthy", "Not assessable")]


def test_a_file_that_was_misread_is_analysed_again(lab, misread):
    as_first_released()
    assert upgrade(lab) == [("Healthy", "Damaged")]


def test_the_verdict_is_out_of_date_until_then(lab, misread):
    as_first_released()
    migrate()
    assert health(lab, misread)["up_to_date"] is False


def test_an_issued_certificate_stays_and_the_news_waits_for_review(lab, misread):
    path = f"certificates/{lab.certify(misread)['id']}/"
    before = lab.admin.get(path)
    as_first_released()
    upgrade(lab)
    assert lab.admin.get(path) == before
    assert RotorHealth.objects.get().held_back


def test_a_ruling_stays_and_the_signatories_learn_of_the_new_finding(lab, misread):
    act(lab, misread, "ruling", verdict="healthy")
    lab.work()
    as_first_released()
    [(_, after)] = upgrade(lab)
    assert judged(lab, misread)[0] == "healthy"
    assert after == "Healthy by a ruling; the analysis found: damaged"


def test_a_file_that_reads_the_same_is_left_alone(lab):
    visit(lab, 2020, as_text(DAMAGED))
    as_first_released()
    assert upgrade(lab) == []
    assert AuditEntry.objects.filter(action="analysed").count() == 1


def test_the_upgrade_ends_no_finding(lab):
    visit(lab, 2020, edges())
    as_first_released(verdict="suspect", finding="suspect")
    assert upgrade(lab) == [("Suspect", "Suspect; a lower result waits for a ruling")]
