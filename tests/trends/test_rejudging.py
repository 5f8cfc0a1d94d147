"""An upgrade gives every verdict anew. The stored rows are set by hand to what older rules gave."""

import importlib
from datetime import timedelta

import pytest
from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from apps.accounts.models import Message
from apps.core import jobs
from apps.core.models import Job
from apps.trends.models import Rejudging, Trend, TunnelControl, TunnelDoubt, VerdictChange
from apps.trends.services import rejudging, upgrading
from tests.anemometry.ageing.histories import moment
from tests.trends.lab import degradation, imported, row

MIGRATION = ("trends", "0003_conclusive_and_rejudging")
PAGE = "/fleet/changed-verdicts/"
NEW_FIELDS = ("conclusive", "step", "outliers", "density_corrected_by")


def migrate(*steps):
    module = importlib.import_module(f"apps.trends.migrations.{MIGRATION[1]}")
    module.ask_for_new_verdicts(apps, None)
    nodes = MigrationLoader(connection).graph.nodes
    emit_post_migrate_signal(0, False, "default", plan=[(nodes[step], False) for step in (*steps, MIGRATION)])


def store_as_stable():
    for trend in Trend.objects.all():
        report = trend.for_staff["degradation"]
        old = {name: value for name, value in report.items() if name not in NEW_FIELDS}
        trend.for_staff["degradation"] = old | {"status": "stable"}
        trend.status = "stable"
        trend.conclusive = None
        trend.save()


def told():
    return Message.objects.filter(subject=rejudging.SUBJECT)


@pytest.fixture
def old_lab(lab):
    stepped = [row("AN-1", year, shift) for year, shift in enumerate([0, 0, 0.095])]
    imported(lab, [*stepped, *(row("STEADY", year) for year in range(3))])
    store_as_stable()
    return lab


def test_only_the_verdicts_that_changed_are_listed_with_their_reason(old_lab):
    migrate()
    old_lab.work()
    change = VerdictChange.objects.get()
    assert change.subject.endswith("AN-1")
    assert change.before == "Stable"
    assert change.after == "Drifting"
    assert "There is a step" in old_lab.signatory.page(PAGE)


def test_each_signatory_gets_one_message(old_lab):
    migrate()
    old_lab.work()
    assert sorted(told().values_list("recipient__role", flat=True)) == ["admin", "signatory"]
    assert "AN-1: was “Stable”, is now “Drifting”" in told()[0].body
    assert told()[0].path == PAGE


def test_a_second_run_of_the_job_tells_nobody_again(old_lab):
    migrate()
    old_lab.work()
    rejudging.begin()
    jobs.enqueue(rejudging.REJUDGE, Rejudging.objects.get().pk)
    old_lab.work()
    assert told().count() == 2
    assert VerdictChange.objects.count() == 1


def test_the_comparison_waits_for_the_new_verdicts(old_lab):
    migrate()
    jobs.run(Job.objects.get(kind=rejudging.REJUDGE).pk)
    assert Rejudging.objects.get().ended_at is None
    assert "working out every verdict again" in old_lab.technician.page("/")


def test_the_job_begins_the_work_if_the_upgrade_was_cut_off_before_that(old_lab):
    importlib.import_module(f"apps.trends.migrations.{MIGRATION[1]}").ask_for_new_verdicts(apps, None)
    old_lab.work()
    assert VerdictChange.objects.count() == 1


def test_an_old_report_opens_and_is_marked_as_out_of_date_until_then(old_lab):
    migrate()
    report = old_lab.technician.get(f"anemometers/{old_lab.anemometer}/degradation/")
    assert not report["up_to_date"]
    assert report.keys() >= set(NEW_FIELDS)
    assert "these trends may change" in old_lab.technician.page(f"/anemometers/{old_lab.anemometer}/")
    assert degradation(old_lab)["status"] == "drifting"


def test_nobody_is_told_if_nothing_changed(lab):
    imported(lab, [row("AN-1", year) for year in range(3)])
    store_as_stable()
    migrate()
    lab.work()
    assert not told().exists()
    assert "the upgrade" not in lab.signatory.page("/")


def test_the_home_page_points_to_the_list_for_a_month(old_lab):
    migrate()
    old_lab.work()
    assert PAGE in old_lab.signatory.page("/")
    Rejudging.objects.update(ended_at=timezone.now() - timedelta(days=31))
    assert PAGE not in old_lab.signatory.page("/")


def test_a_customer_sees_neither_the_notice_nor_the_list(old_lab):
    migrate()
    old_lab.work()
    assert PAGE not in old_lab.customer.page("/")
    old_lab.customer.page(PAGE, 403)


def test_a_false_alarm_of_the_old_chart_is_listed_and_raises_no_doubt(lab):
    imported(lab, [row("AN-1", year) for year in range(3)])
    lab.add("reference-anemometers", tunnel=lab.tunnel, anemometer=lab.anemometer, since="2015-01-01")
    lab.work()
    chart = TunnelControl.objects.get()
    chart.points[-1]["fault"] = "beyond_limits"
    chart.spans_in_doubt = [[moment(1).isoformat(), None]]
    chart.in_control = False
    chart.save()
    migrate(upgrading.MIGRATION)
    lab.work()
    assert VerdictChange.objects.get().after == "In control; times in doubt: 0"
    assert not TunnelDoubt.objects.exists()
