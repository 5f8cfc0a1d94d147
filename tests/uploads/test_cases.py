"""Each file of tests/tabular/faults over the route that it is meant for."""

import json
import re

import pytest

from tests.lab import upload
from tests.tabular.samples import FAULTS, fault_file

CASES = json.loads((FAULTS / "cases.json").read_text(encoding="utf-8"))
REFUSED = {"history_serial_exponent.csv"}


def send(lab, case, expect):
    route = case["route"]
    ids = {"model": lab.model, "customer": lab.owner, "anemometer": lab.anemometer}
    path = route["path"].removeprefix("/api/v1/").format(**ids)
    form = {name: str(value).format(**ids) for name, value in route["form"].items()}
    data = form | {"file": upload(fault_file(case["file"]), case["file"])}
    if expect == 201 and path.startswith(("calculators", "runs/preview")):
        expect = 200
    return path, lab.technician.post(path, data, expect, format="multipart")


def by_column(rows):
    return {name: [row[name] for row in rows] for name in rows[0]}


def values_of(lab, path, reply):
    """The reply's figures by name, after any worker has finished, with each list of rows as columns."""
    lab.work()
    if path == "history-imports/":
        return by_column(lab.technician.get(f"{path}{reply['id']}/")["preview"]["rows"])
    if path.endswith("dynamic-tests/"):
        return lab.technician.get(f"dynamic-tests/{reply['id']}/")
    if path.startswith("calculators"):
        directions = [period["cup"]["direction_deg"] for period in reply["periods"]]
        return reply | by_column(reply["periods"]) | {"direction_deg": directions}
    return reply | by_column(reply["points"])


def file_name(case):
    return case["file"]


@pytest.mark.parametrize("case", [case for case in CASES if "values" in case["expect"]], ids=file_name)
def test_the_values_are_right(lab, case):
    found = values_of(lab, *send(lab, case, 201))
    for name, value in case["expect"]["values"].items():
        tolerance = case["expect"].get("tolerance")
        assert found[name] == (pytest.approx(value, rel=tolerance) if tolerance else value), name


@pytest.mark.parametrize("case", [case for case in CASES if "values" not in case["expect"]], ids=file_name)
def test_the_reply_names_the_doubt(lab, case):
    _, reply = send(lab, case, 400 if case["file"] in REFUSED else 201)
    said = " ".join(reply["file" if case["file"] in REFUSED else "notes"])
    for words in case["expect"]["message_names"]:
        assert words in said or re.search(words, said)
