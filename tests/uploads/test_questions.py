"""What a reader asks can be answered on its page and over REST."""

import json
import re
from html import unescape

import pytest

from apps.energy.models import PowerCurve
from apps.trends.models import HistoryImport
from tests.lab import upload
from tests.tabular.samples import fault_file

HISTORY = "Serial,Date,Slope,Offset\nK1,03/04/2021,0.046,0.2\n"
SERIES = "Time,Speed (m/s),Direction (°)\n" + "".join(f"03/04/2025 10:00:{s:02},8,240\n" for s in range(20))
TWO_DENSITIES = "Standard 1.225 kg/m3, site 1.12 kg/m3\nSpeed (m/s);Power (kW)\n3;10\n12;2000\n"


def kept(page):
    """The hidden fields in which a refused form holds its file."""
    return {name: unescape(value) for name, value in re.findall(r'name="(kept\w*)" value="([^"]*)"', page)}


def post(person, route, content, expect, **values):
    return person.post(route, {"file": upload(content), **values}, expect, format="multipart")


def test_the_order_of_past_dates_over_rest(lab):
    values = {"model": lab.model, "customer": lab.owner}
    assert "Choose the order" in post(lab.technician, "history-imports/", HISTORY, 400, **values)["file"][0]
    post(lab.technician, "history-imports/", HISTORY, 201, choices='{"date_order": "month"}', **values)
    lab.work()
    assert HistoryImport.objects.get().preview["rows"][0]["performed_on"] == "2021-03-04"


def test_the_order_of_past_dates_on_the_page(lab):
    path = "/calibrations/imports/add/"
    values = {"model": lab.model, "customer": lab.owner}
    page = lab.technician.submit(path, {"file": upload(HISTORY), **values}, 400)
    assert 'name="date_order"' in page
    lab.technician.submit(path, kept(page) | values | {"date_order": "day"})
    lab.work()
    assert HistoryImport.objects.get().preview["rows"][0]["performed_on"] == "2021-04-03"


def test_the_day_of_a_series_over_rest(lab):
    route = "calculators/cup-and-vane/"
    assert "Choose the order" in post(lab.customer, route, SERIES, 400)["file"][0]
    found = post(lab.customer, route, SERIES, 200, choices='{"date_order": "day"}')
    assert found["periods"][0]["start"] == "2025-04-03 10:00:00"


def test_the_day_of_a_series_on_the_page(lab):
    path = "/overspeeding/cup-and-vane/"
    page = lab.customer.submit(path, {"file": upload(SERIES)}, 400)
    assert 'name="date_order"' in page
    assert "2025-03-04 10:00:00" in lab.customer.submit(path, kept(page) | {"date_order": "month"})


@pytest.mark.parametrize(("unit", "rated_kw"), [("W", 2.4), ("", 2400)])
def test_the_page_asks_once_for_the_unit_of_the_power(lab, unit, rated_kw):
    content = fault_file("curve_small_turbine_watts.csv")
    page = lab.customer.submit("/power-curves/add/", {"name": "Small", "file": upload(content)}, 400)
    assert "2400 kW or 2400 W" in page
    lab.customer.submit("/power-curves/add/", kept(page) | {"name": "Small", "unit_1": unit})
    assert PowerCurve.objects.get(name="Small").rated_power_kw == rated_kw


def test_the_unit_of_the_power_over_rest(lab):
    content = fault_file("curve_small_turbine_watts.csv")
    choices = json.dumps({"units": {"1": "W"}})
    curve = post(lab.customer, "power-curves/upload/", content, 201, name="Small", choices=choices)
    assert curve["points"][-1]["power_kw"] == 2.4


def test_a_curves_density_over_rest(lab):
    route = "power-curves/upload/"
    assert "Give the air density" in post(lab.customer, route, TWO_DENSITIES, 400, name="T")["file"][0]
    curve = post(lab.customer, route, TWO_DENSITIES, 201, name="T", air_density_kgm3=1.12)
    assert curve["air_density_kgm3"] == 1.12


def test_a_curves_density_on_the_page(lab):
    page = lab.customer.submit("/power-curves/add/", {"name": "T", "file": upload(TWO_DENSITIES)}, 400)
    lab.customer.submit("/power-curves/add/", kept(page) | {"name": "T", "air_density_kgm3": "1,12"})
    assert PowerCurve.objects.get(name="T").air_density_kgm3 == 1.12


def test_the_page_does_not_put_its_own_density_over_the_files(lab):
    form = lab.customer.open_form("/power-curves/add/")
    form.send(200, name="T", file=upload(fault_file("curve_density_above.txt")))
    assert PowerCurve.objects.get(name="T").air_density_kgm3 == 1.12
