"""What the API docs show can be sent as it is."""

from drf_spectacular.generators import SchemaGenerator

from apps.calibrations.urls import api_urlpatterns


def test_the_documented_runs_and_points_are_accepted_and_the_whole_run_conforms(lab):
    paths = SchemaGenerator(patterns=api_urlpatterns).get_schema(public=True)["paths"]

    def examples(path):
        shown = paths[path]["post"]["requestBody"]["content"]["application/json"]["examples"]
        return {name: example["value"] for name, example in shown.items()}

    runs = examples("/runs/")
    ids = {"anemometer": lab.anemometer, "tunnel": lab.tunnel}
    result = lab.result_of(lab.machine.post("runs/", runs["WholeRun"] | ids)["id"])
    assert result["conforms"]
    # The figures that the walk-through prints.
    assert round(result["slope"], 5) == 0.04604
    assert round(result["offset"], 4) == 0.2262

    opened = lab.machine.post("runs/", runs["OpenRun"] | ids)
    for point in examples("/runs/{id}/points/").values():
        lab.machine.post(f"runs/{opened['id']}/points/", point)
