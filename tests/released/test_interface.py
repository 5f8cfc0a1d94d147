"""Nothing that a release offered may go."""

import argparse
import json
from copy import deepcopy

import pytest

from tests.released.interface import Interface, add_callable, add_command, add_schema, breaks
from tests.released.releases import RELEASES, interface_of
from tests.server import ROOT

SCHEMA = {
    "paths": {
        "/runs/": {
            "get": {
                "operationId": "runs_list",
                "parameters": [{"in": "query", "name": "tunnel", "schema": {"type": "integer"}}],
                "responses": {"200": {}},
            }
        }
    },
    "components": {
        "schemas": {
            "Run": {"properties": {"slope": {"type": "number"}}},
            "RunRequest": {"properties": {"notes": {"type": "string"}}},
            "RunStatus": {"enum": ["open", "fitted"]},
        }
    },
}


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return json.loads(interface_of(ROOT, tmp_path_factory.mktemp("interface")))


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_all_that_a_release_offered_is_still_offered(release, today):
    assert breaks(release.json("interface.json"), today) == []


@pytest.mark.parametrize(
    "thing",
    [
        "route POST /api/v1/runs/",
        "component Calibration",
        "page /verify/*/",
        "command backup",
        "environment variables",
        "dotted paths",
        "job kinds",
        "queues",
        "tasks",
        "migration core.0001_initial",
        "python apps.anemometry.air.air_density",
    ],
)
def test_a_loss_is_noticed_in_each_part_of_the_interface(thing, today):
    without = deepcopy(today)
    without["offers"][thing] = []
    found = breaks(RELEASES[0].json("interface.json"), without)
    assert any(each.startswith(f"{thing} lost: ") for each in found)


def described(add, *arguments):
    interface = Interface()
    add(interface, *arguments)
    return interface.as_dict()


def breaks_with_component(name, **changes):
    schema = deepcopy(SCHEMA)
    schema["components"]["schemas"][name].update(changes)
    return breaks(described(add_schema, SCHEMA), described(add_schema, schema))


def test_a_lost_route_is_a_break():
    found = breaks(described(add_schema, SCHEMA), described(add_schema, SCHEMA | {"paths": {}}))
    assert found == ["route GET /runs/ is gone"]


def test_a_field_of_another_type_is_a_break():
    found = breaks_with_component("Run", properties={"slope": {"type": "string"}})
    assert found == ["component Run lost: slope: number"]


def test_a_newly_required_field_is_a_break():
    found = breaks_with_component("RunRequest", required=["notes"])
    assert found == ["component RunRequest gained: required notes"]


def test_a_new_state_is_a_break():
    found = breaks_with_component("RunStatus", enum=["open", "fitted", "held"])
    assert found == ["component RunStatus gained: value held"]


def test_a_new_optional_field_is_no_break():
    fields = {"notes": {"type": "string"}, "reason": {"type": "string"}}
    assert breaks_with_component("RunRequest", properties=fields) == []


def test_a_renamed_flag_is_a_break():
    def command_with(flag):
        parser = argparse.ArgumentParser()
        parser.add_argument(flag)
        return described(add_command, "serve", parser)

    assert breaks(command_with("--port"), command_with("--number")) == ["command serve lost: --port VALUE"]


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (lambda speeds, weights=None, robust=False: None, []),
        (lambda speeds, weights: None, ["fit gained: required weights"]),
        (lambda speeds, *, weights=None: None, ["fit lost: weights at 1"]),
        (lambda speeds, shares=None: None, ["fit lost: weights at 1", "fit lost: weights by name"]),
    ],
)
def test_a_signature_may_only_gain_optional_parameters(changed, expected):
    released = described(add_callable, "fit", lambda speeds, weights=None: None)
    assert breaks(released, described(add_callable, "fit", changed)) == expected
