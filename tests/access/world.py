"""A lab that has one of each record. It is slow to make, so the tests of a file share one."""

import io
from contextlib import contextmanager
from copy import copy
from datetime import UTC, datetime

from django.db import transaction
from PIL import Image

from apps.accounts.models import Laboratory
from apps.calibrations.models import Run
from apps.core import files, services
from apps.core.models import AuditEntry
from apps.diagnostics.models import RotorHealth
from apps.trends.models import TunnelDoubt
from tests.diagnostics.recordings import edges, send
from tests.dynamics.sending import released_tilt_test
from tests.energy.test_assessments import GIVEN, POINTS, assess
from tests.lab import Lab
from tests.trends.lab import imported, row


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def as_other_customer(lab):
    """The same lab, in which the two customers have changed places."""
    other = copy(lab)
    other.customer = lab.stranger
    other.stranger = lab.customer
    other.owner = lab.other
    other.other = lab.owner
    return other


def customer_records(lab, word, year):
    """What `lab.anemometer` gains in a year with `lab.customer`, by model. The tunnel sends what it can."""
    rotor = lab.add("rotors", serial_number=f"{word}-rotor", cup_diameter_mm=50, cup_center_radius_mm=60)
    serial = lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotor})["serial_number"]
    serial = '"' + serial.replace('"', '""') + '"'
    details = {"performed_at": f"{year}-05-06T10:00Z", "order_reference": f"{word}-order"}
    result = lab.calibrate(by=lab.machine, mounting_diameter_mm=34, **details)
    signal = send(lab, result["run"], edges(seed=year, turns=20))
    lab.work()
    certificate = lab.certify(result)
    file = files.store(None, picture(year - 2000))
    Run.objects.filter(pk=result["run"]).update(photo=file, source_file=file)
    curve = lab.customer.post("power-curves/", {"name": f"{word}-turbine", "points": POINTS})["id"]
    site = {"site_name": f"{word}-site", "calibration_air_density_kgm3": 1.2, **GIVEN}
    event = {"anemometer": lab.anemometer, "kind": "stored", "occurred_on": f"{year}-06-01", "notes": word}
    return {
        "aepassessment": assess(lab, lab.customer, result["id"], curve, **site)["id"],
        "anemometer": lab.anemometer,
        "anemometermodel": lab.model,
        "apitoken": lab.customer.user.tokens.get().pk,
        "calibration": result["id"],
        "certificate": certificate["id"],
        "customer": lab.owner,
        "dynamictest": released_tilt_test(lab),
        "historyimport": imported(lab, [row(serial, (year - 2000) / 20)], release=True)["id"],
        "powercurve": curve,
        "rotor": rotor,
        "rotorhealth": RotorHealth.objects.get(run=result["run"]).pk,
        "run": result["run"],
        "serviceevent": lab.add("service-events", customer=lab.owner, **event),
        "signal": signal["id"],
        "user": lab.customer.user.pk,
    }


def lab_records(lab):
    tunnel = {"tunnel": lab.tunnel}
    equipment = lab.add("equipment", name="Pitot tube", **tunnel)
    dates = {"calibrated_on": "2020-01-01", "due_on": "2035-01-01"}
    Laboratory.objects.update(logo=files.store(None, picture(8)))
    return tunnel | {
        "auditentry": AuditEntry.objects.first().pk,
        "blockagefactor": lab.add("blockage-factors", model=lab.model, blockage_factor=1, **tunnel),
        "budgetline": lab.add("budget-lines", source="Pitot", quantity="speed", value=0.01, **tunnel),
        "equipment": equipment,
        "equipmentcertificate": lab.add(
            "equipment-certificates", equipment=equipment, certificate_number="1", **dates
        ),
        "equipmentperiod": lab.add(
            "equipment-periods", equipment=equipment, in_service_until="2019-01-01", **tunnel
        ),
        "tunneldoubt": old_doubt(lab).pk,
        "harmoniclimits": lab.add("harmonic-limits", model=lab.model),
        "procedure": 1,
        "referenceanemometer": lab.add(
            "reference-anemometers", anemometer=lab.anemometer, since="2020-01-01", **tunnel
        ),
        "tunnelturbulence": lab.add("tunnel-turbulence", intensity_percent=1, integral_scale_m=1, **tunnel),
    }


def old_doubt(lab):
    """Long before any run, so that it holds up no approval."""
    evidence = {
        "calibration": 1,
        "run": 1,
        "performed_at": "1990-01-15T12:00:00+00:00",
        "performed_on": "1990-01-15",
        "shift_mps": 0.2,
        "centre_mps": 0,
        "limit_mps": 0.05,
        "fault": "beyond_limits",
    }
    span = {"after": datetime(1990, 1, 1, tzinfo=UTC), "until": datetime(1990, 2, 1, tzinfo=UTC)}
    return services.save(None, TunnelDoubt(tunnel_id=lab.tunnel, evidence=[evidence], **span))


def picture(width):
    file = io.BytesIO()
    Image.new("RGB", (width, 8)).save(file, "PNG")
    return file.getvalue()


def new_lab():
    """Everyone is logged in and has a token, so that undoing a test's work loses neither."""
    lab = Lab()
    for person in (lab.admin, lab.signatory, lab.technician, lab.machine, lab.customer, lab.stranger):
        _ = person.api, person.browser
    return lab


def full_lab():
    lab = new_lab()
    lab.ids = lab_records(lab) | customer_records(lab, "north", 2024)
    lab.work()
    return lab
