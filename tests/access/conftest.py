import pytest

from apps.accounts.models import ApiToken, Laboratory
from apps.calibrations.models import Run
from apps.core import files
from apps.diagnostics.models import RotorHealth
from tests.diagnostics.recordings import edges, send
from tests.dynamics.sending import released_tilt_test
from tests.energy.test_assessments import GIVEN, POINTS, assess
from tests.trends.lab import imported, row


@pytest.fixture
def ids(lab):
    """One of each record, all of them the first customer's or sent by the tunnel."""
    rotor = lab.add("rotors", serial_number="ROTOR-1")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotor})
    result = lab.calibrate(by=lab.machine, mounting_diameter_mm=34)
    signal = send(lab, result["run"], edges())
    certificate = lab.certify(result)
    equipment = lab.add("equipment", tunnel=lab.tunnel, name="Pitot tube")
    dates = {"calibrated_on": "2024-01-01", "due_on": "2025-01-01"}
    file = files.store(None, b"\x89PNG")
    Run.objects.update(photo=file, source_file=file, source_name="run.csv")
    Laboratory.objects.update(logo=file)
    lab.customer.get("customers/")
    curve = lab.customer.post("power-curves/", {"name": "North Wind's turbine", "points": POINTS})["id"]
    return {
        "aepassessment": assess(
            lab, lab.customer, result["id"], curve, calibration_air_density_kgm3=1.2, **GIVEN
        )["id"],
        "powercurve": curve,
        "dynamictest": released_tilt_test(lab),
        "tunnelturbulence": lab.add(
            "tunnel-turbulence", tunnel=lab.tunnel, intensity_percent=1, integral_scale_m=1
        ),
        "historyimport": imported(lab, [row("AN-1", 0)], release=True)["id"],
        "serviceevent": lab.add(
            "service-events", anemometer=lab.anemometer, kind="stored", occurred_on="2020-01-01"
        ),
        "referenceanemometer": lab.add(
            "reference-anemometers", tunnel=lab.tunnel, anemometer=lab.anemometer, since="2020-01-01"
        ),
        "anemometermodel": lab.model,
        "anemometer": lab.anemometer,
        "auditentr": 1,
        "blockagefactor": lab.add("blockage-factors", tunnel=lab.tunnel, model=lab.model, blockage_factor=1),
        "budgetline": lab.add("budget-lines", tunnel=lab.tunnel, source="x", quantity="speed", value=0.1),
        "calibration|approve|draft": result["id"],
        "certificate": certificate["id"],
        "customer": lab.owner,
        "equipmentcertificate": lab.add(
            "equipment-certificates", equipment=equipment, certificate_number="1", **dates
        ),
        "equipment": equipment,
        "job": 0,
        "procedure": 1,
        "harmoniclimits": lab.add("harmonic-limits", model=lab.model),
        "rotorhealth": RotorHealth.objects.get().pk,
        "rotor": rotor,
        "signal": signal["id"],
        "run|point": result["run"],
        "(api)?token": ApiToken.objects.get(user=lab.customer.user).pk,
        "tunnel": lab.tunnel,
        "user": lab.customer.user.pk,
    }
