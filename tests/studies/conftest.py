from types import SimpleNamespace

import pytest

from tests.lab import Person


@pytest.fixture
def rotor_run(lab):
    """Calibrates the first customer's anemometer, whose A_r is 1.697 m, with a new rotor."""

    def calibrate(serial="ROTOR-1", points=None, **dimensions):
        dimensions = {"cup_diameter_mm": 70, "cup_center_radius_mm": 80} | dimensions
        return lab.calibrate(points, rotor=lab.add("rotors", serial_number=serial, **dimensions))

    return calibrate


@pytest.fixture
def bare(db):
    """A lab with a technician and no records, which is all that a calculator needs."""
    return SimpleNamespace(technician=Person("technician", "technician"))
