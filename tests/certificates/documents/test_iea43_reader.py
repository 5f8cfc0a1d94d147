import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.certificates.documents import iea43_writer
from apps.certificates.documents.figures import round_figures
from apps.certificates.documents.iea43_reader import MAX_BYTES, BadFile, ExternalPoint, read_iea43
from tests.certificates.documents.samples import CONTENTS, fitted, ordinary, reference_file, sweep

LINE = "result.linear_regression"
quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)


def written(content):
    return iea43_writer.write(content, round_figures(content))


OURS = written(ordinary())


def edited(path, value):
    document = parent = json.loads(OURS)
    *route, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in route:
        parent = parent[key]
    parent[last] = value
    return json.dumps(document).encode()


def paths(value, path=""):
    members = value.items() if isinstance(value, dict) else enumerate(value[:2])
    for key, inner in members:
        yield f"{path}{key}"
        if isinstance(inner, dict | list):
            yield from paths(inner, f"{path}{key}.")


def test_the_published_example_is_read():
    read = read_iea43(reference_file("iea43/example.json").read_bytes())
    assert (read.calibration_id, read.revision, read.calibrated_on) == ("2110000", "0", date(2021, 1, 1))
    assert (read.output, read.slope, read.offset) == ("frequency", 0.04587, 0.24453)
    assert (read.slope_uncertainty, read.offset_uncertainty) == (0.00006, 0.01331)
    assert (read.temperature_c, read.pressure_hpa, read.humidity_percent) == pytest.approx(
        (24.95, 1011.2, 53.7)
    )
    assert (len(read.points), read.points[0]) == (13, ExternalPoint(3.936, 0.05, 80.67, 0.2))


def test_the_published_example_of_version_1_0_is_read():
    read = read_iea43(reference_file("iea43/example-1.0.json").read_bytes())
    assert read.slope == 0.04587
    assert read.offset == 0.24453
    assert read.pressure_hpa == pytest.approx(1011.2)
    assert len(read.points) == 13


def test_a_file_without_a_version_is_read_as_version_1_0():
    assert read_iea43(edited("version", None)) == read_iea43(OURS)


def test_other_json_is_not_taken_for_version_1_0():
    with pytest.raises(BadFile, match="not an IEA Task 43"):
        read_iea43(b'{"measurement_location": []}')


@pytest.mark.parametrize("name", CONTENTS)
def test_our_own_files_are_read_back(name):
    content = CONTENTS[name]()
    read, figures = read_iea43(written(content)), round_figures(content)
    assert (read.serial_number, read.model, read.output) == tuple(
        content["item"][key] for key in ("serial_number", "model", "output")
    )
    assert (read.slope, read.offset) == (float(figures.slope.value), float(figures.offset.value))
    assert [point.output for point in read.points] == [float(row.output.value) for row in figures.rows]
    assert [point.output_uncertainty is None for point in read.points] == [
        point["output_uncertainty"] is None for point in content["points"]
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_encodings(encoding):
    assert read_iea43(OURS.decode().encode(encoding)) == read_iea43(OURS)


@pytest.mark.parametrize(
    ("unit", "per_mps"), [("km/h", 3.6), ("cm/s", 100), ("mph", 2.2369363), ("knots", 1.9438445)]
)
def test_speeds_are_converted(unit, per_mps):
    original = written(ordinary(item={"output": "indicated_speed"}, **fitted(sweep(5, 1.02, 0.3, 0.03))))
    document = json.loads(original)
    line, table = document["result"]["linear_regression"], document["result"]["table"]
    speeds = [line["offset"], *(row[key] for row in table for key in ("reference", "test_item"))]
    slope_unit = f"(m/s)/({unit})" if "/" in unit else f"(m/s)/{unit}"
    for quantity, name, factor in [
        (line["slope"], slope_unit, 1 / per_mps),
        *((q, unit, per_mps) for q in speeds),
    ]:
        quantity.update(value=quantity["value"] * factor, unit=name)
        quantity["uncertainty"]["value"] *= factor
    read, expected = read_iea43(json.dumps(document).encode()), read_iea43(original)
    for name in ("slope", "offset", "slope_uncertainty", "offset_uncertainty"):
        assert getattr(read, name) == pytest.approx(getattr(expected, name))
    assert vars(read.points[2]) == pytest.approx(vars(expected.points[2]))


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ({"avg": {"value": 293.15, "unit": "K"}}, 20),
        ({"min": {"value": 50, "unit": "deg_F"}, "max": {"value": 68, "unit": "deg_F"}}, 15),
        ({"min": {"value": 10, "unit": "deg_C"}}, None),
    ],
)
def test_temperatures_are_converted(condition, expected):
    read = read_iea43(edited("result.ambient_conditions.air_temperature", condition))
    assert read.temperature_c == pytest.approx(expected)


def test_uncertainties_follow_the_stated_coverage_factor_and_none_is_guessed():
    slope, point = f"{LINE}.slope.uncertainty", "result.table.0.reference.uncertainty"
    assert read_iea43(edited(f"{slope}.coverage_factor", 2)).slope_uncertainty == 0.000059 / 2
    assert read_iea43(edited(f"{slope}.coverage_factor", None)).slope_uncertainty is None
    assert read_iea43(edited(f"{point}.coverage_factor", 1)).points[0].reference_uncertainty_mps == 0.1


def test_text_is_composed_and_put_on_one_line():
    assert read_iea43(edited("test_item.model", " Cafe\u0301\r\n1")).model == "Caf\xe9 1"
    assert read_iea43(edited("test_item.serial_number", 412)).serial_number == "412"


def test_coarsely_rounded_constants_are_no_contradiction():
    assert read_iea43(edited(f"{LINE}.slope.value", 0.046)).slope == 0.046


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("version", "2.0.0-2030.01", "version: .* not supported"),
        ("test_item.serial_number", " ", "test_item.serial_number: is empty"),
        ("test_item.model", "x" * 201, "test_item.model: has 201 characters"),
        ("test_item.model", "a\0b", r"test_item.model: .*U\+0000"),
        ("test_item.model", "a\ud800", r"test_item.model: .*U\+D800"),
        ("test_item.oem", [], "test_item.oem: must be an object, not a list"),
        ("setup.date_of_calibration", "01/02/2026", "setup.date_of_calibration: must be a date"),
        ("result.table", [{}] * 201, "result.table: has 201 points"),
        ("result.table", [], "result.table: has 0 points"),
        ("result.table.0.test_item.unit", "ohm", r"table\[0\].test_item.unit: the unit “ohm”"),
        ("result.table.4.test_item.unit", "V", r"table\[4\].test_item.unit: .* Use Hz"),
        ("result.table.4.reference.value", "11,975", r"table\[4\].reference.value: must be a number"),
        ("result.table.4.reference.value", True, "must be a number, not true"),
        ("result.table.4.test_item.value", 2551.0, r"contradict .* result.table\[4\]"),
        ("result.ambient_conditions.air_pressure.avg.value", 101120, "avg.value: 101120 is outside"),
        (f"{LINE}.slope.value", float("nan"), "slope.value: is not a finite number"),
        (f"{LINE}.slope.value", 10**400, "slope.value: is not a finite number"),
        (f"{LINE}.slope.unit", "(m/s)/V", "slope.unit"),
        (f"{LINE}.slope.uncertainty.coverage_factor", 0, "coverage_factor: 0 is outside"),
        (f"{LINE}.offset.value", -0.24428, "linear_regression: the slope and offset contradict"),
        (f"{LINE}.corr_coeff.value", 99.9, "corr_coeff.value: 99.9 is outside"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_bad_value_is_refused_with_its_path(path, value, message):
    with pytest.raises(BadFile, match=message):
        read_iea43(edited(path, value))


BAD_FILES = {
    "empty": b" \n",
    "This is a PDF": b"%PDF-1.7",
    "larger than 2 MB": OURS + b" " * MAX_BYTES,
    "Line 3, column": OURS.replace(b",", b"", 1),
    "not UTF-8": OURS.replace(b"Farms", b"F\xe4rms"),
    "must be an object": b"[]",
    "nested": b"[" * 30 + b"]" * 30,
    "levels deep": b"[" * 100_000,
    "test_item.model: is given twice": OURS.replace(b'"model":', b'"model": "x", "model":'),
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_a_bad_file_is_refused_with_the_cause(message):
    with pytest.raises(BadFile, match=message):
        read_iea43(BAD_FILES[message])


@quick
@given(
    st.sampled_from(list(paths(json.loads(OURS)))),
    st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(), st.just([]), st.just({})),
)
def test_any_edit_is_refused_or_leaves_the_line_true(path, value):
    try:
        read = read_iea43(edited(path, value))
    except BadFile:
        return
    assert read.slope * 211.91 + read.offset == pytest.approx(9.966, abs=0.15)


@quick
@given(
    st.integers(3, 30), st.floats(0.01, 20), st.floats(-3, 3), st.floats(0, 0.5), st.none() | st.floats(0, 5)
)
def test_any_calibration_that_we_write_is_read_back(count, slope, offset, noise, uncertainty):
    content = ordinary(**fitted(sweep(count, slope, offset, uncertainty, noise)))
    read, line = read_iea43(written(content)), content["line"]
    assert read.slope == pytest.approx(line["slope"], abs=line["slope_uncertainty"] / 100 + 1e-12)
    assert read.offset == pytest.approx(line["offset"], abs=line["offset_uncertainty"] / 100 + 1e-12)
    assert len(read.points) == count
