"""Equipment and runs from before equipment had days: only the audit trail tells their story."""

from importlib import import_module

from django.apps import apps

from apps.calibrations.models.run import Reliance
from apps.core import services
from apps.tunnels.models import Equipment, Tunnel
from tests.tunnels.pieces import add_certificate, add_tube, relied_on

migration = import_module("apps.calibrations.migrations.0007_equipment_from_the_audit_trail")


def list_tube(lab, serial_number, **values):
    tube = Equipment(tunnel_id=lab.tunnel, name="Pitot tube", serial_number=serial_number, **values)
    return services.save(None, tube)


def edit(tube, **values):
    services.change(None, tube, "changed", **values)


def test_a_stored_swap_gets_its_days(lab):
    list_tube(lab, "UNUSED", in_service=False)
    edit(list_tube(lab, "OLD"), in_service=False)
    list_tube(lab, "NEW")

    migration.set_days(apps, None)

    assert relied_on(lab, days_ago=2) == ["OLD"]
    assert relied_on(lab, days_ago=0) == ["NEW"]


def test_a_stored_return_and_move_keep_their_earlier_periods(lab):
    second = lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1)
    tube = list_tube(lab, "A")
    lab.calibrate()
    edit(tube, in_service=False)
    edit(tube, in_service=True)
    edit(tube, tunnel=Tunnel.objects.get(pk=second))

    migration.set_days(apps, None)

    assert relied_on(lab, days_ago=2) == ["A"]
    assert relied_on(lab, days_ago=2, tunnel=second) == []
    assert relied_on(lab, days_ago=0, tunnel=second) == ["A"]


def test_a_stored_run_finds_its_certificate_although_another_has_its_number_now(lab):
    tube = add_tube(lab, "A")
    named = add_certificate(lab, tube, "C-1")
    lab.calibrate()
    lab.admin.patch(f"equipment-certificates/{named}/", {"certificate_number": "C-2"})
    add_certificate(lab, tube, "C-1")
    Reliance.objects.update(certificate=None)

    migration.link_certificates(apps, None)

    assert Reliance.objects.get().certificate_id == named
