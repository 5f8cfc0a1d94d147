"""What the history import makes of a slope's unit, and of a laboratory that only a title names."""

import pytest

from tests.lab import upload


def checked(lab, title="", slope="Slope"):
    text = f"{title}\nSerial;Date;{slope};Offset\nK1;2021-03-04;0.046;0.2\n"
    data = {"model": lab.model, "customer": lab.owner, "file": upload(text)}
    source = lab.technician.post("history-imports/", data, format="multipart")
    lab.work()
    return lab.technician.get(f"history-imports/{source['id']}/")


@pytest.mark.parametrize("unit", ["cm", "mm/pulse", "Hz per m/s"])
def test_a_slope_in_another_unit_is_refused(lab, unit):
    (problem,) = checked(lab, slope=f"Slope ({unit})")["problems"]
    assert "give the slope in m/s per Hz" in problem


@pytest.mark.parametrize("title", ["Calibrated by Coast Tunnel", "Laboratory;Coast Tunnel"])
def test_another_laboratory_in_a_title_brings_a_warning(lab, title):
    (warning,) = checked(lab, title)["preview"]["warnings"]
    assert 'Coast Tunnel", but every row counts as a result of Test Lab' in warning


def test_this_laboratory_in_a_title_brings_no_warning(lab):
    assert checked(lab, "Calibrated by Test Lab")["preview"]["warnings"] == []
