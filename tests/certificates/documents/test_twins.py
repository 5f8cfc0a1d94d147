import csv
import io
import json
import re
from functools import cache

import jsonschema
import pytest
from lxml import etree

from apps.certificates.documents.bundle import WRITERS
from apps.certificates.documents.figures import Measured, round_figures
from tests.certificates.documents.samples import (
    CONTENTS,
    WINDGUARD,
    files,
    fitted,
    ordinary,
    pages,
    reference_file,
)

NS = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
SPEED = r"\metre\second\tothe{-1}"
NUMBER = r"(−?\d+(?:\.\d+)?|–)"


def twin(key, content):
    return WRITERS[key](content, round_figures(content))


@cache
def dcc_schema():
    return etree.XMLSchema(etree.parse(reference_file("dcc/dcc.xsd"), etree.XMLParser(no_network=True)))


def find(xml, path):
    return etree.fromstring(xml).xpath(f"{path}/text()", namespaces=NS)


def read_csv(data):
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    gap = rows.index([])
    return {name: value for name, value, _ in rows[1:gap]}, rows[gap + 1], rows[gap + 2 :]


def numbers(texts):
    return [None if text in (None, "", "–", "NaN") else float(str(text).replace("−", "-")) for text in texts]


# Each gives A, u(A), B, u(B), r and s, then for each point V, U, output, U, residual and U.
def stated_in_pdf(pdf):
    text = " ".join(pages(pdf))
    labels = (
        r"Slope A",
        r"u ?\( ?A ?\) =",
        r"Offset B",
        r"u ?\( ?B ?\) =",
        "Correlation r",
        "Residual scatter s",
    )
    line = [re.search(f"{label} {NUMBER}", text)[1] for label in labels]
    rows = re.findall(r"\d (?:rising|falling)" + f" {NUMBER}" * 7, text)
    return numbers(line), [numbers(row[:4] + row[5:]) for row in rows]


def stated_in_iea43(data):
    def pair(quantity):
        return [quantity["value"], quantity.get("uncertainty", {}).get("value")]

    result = json.loads(data)["result"]
    line = result["linear_regression"]
    return (
        [*pair(line["slope"]), *pair(line["offset"]), line["corr_coeff"]["value"], line["rsd"]["value"]],
        [pair(row["reference"]) + pair(row["test_item"]) + pair(row["deviation"]) for row in result["table"]],
    )


def stated_in_dcc(xml):
    line = []
    columns = []
    for name in ("slope", "offset", "correlation", "residual_sd"):
        line += find(xml, f"//*[@id='{name}']//*[self::si:value or self::si:valueStandardMU]")
    for name in ("reference_speed", "output", "residual"):
        values = find(xml, f"//*[@id='{name}']//si:valueXMLList")[0].split()
        uncertainties = find(xml, f"//*[@id='{name}']//si:valueExpandedMUXMLList")
        columns += [values, uncertainties[0].split() if uncertainties else [None] * len(values)]
    return numbers(line), [numbers(row) for row in zip(*columns, strict=True)]


def stated_in_csv(data):
    facts, _, rows = read_csv(data)
    names = ("slope", "slope_uncertainty_k1", "offset", "offset_uncertainty_k1", "correlation", "residual_sd")
    return numbers(facts[name] for name in names), [numbers(row[2:6] + row[7:]) for row in rows]


@pytest.mark.parametrize("name", CONTENTS)
def test_all_four_formats_state_the_same_numbers(name):
    made = files(name)
    line, rows = stated_in_pdf(made["pdf"])
    assert len(rows) == len(CONTENTS[name]()["points"])
    assert stated_in_iea43(made["iea43"]) == (line, rows)
    assert stated_in_dcc(made["dcc"]) == (line, rows)
    assert stated_in_csv(made["csv"]) == (line, rows)


def test_the_numbers_are_those_of_the_windguard_certificate():
    line, rows = stated_in_csv(files("ordinary")["csv"])
    assert line == [0.04587455, 0.000059, 0.24428, 0.013, 0.99999099, 0.017]
    assert [tuple(row[:4]) for row in rows] == WINDGUARD
    assert rows[0][4:] == [-0.009, 0.051]


def test_values_are_rounded_to_match_their_uncertainties():
    rows = [(4.01234, 0.0504, 80.126, None), (10.0456, 0.0996, 211.91, 0), (16.0191, 0.123, 344.26, 1.26)]
    first, second, third = round_figures(ordinary(**fitted(rows))).rows
    assert first.reference == Measured("4.012", "0.050")
    assert first.output == Measured("80.13", None)
    assert second.reference == Measured("10.05", "0.10")
    assert second.output == Measured("211.91", "0")
    assert third.reference == Measured("16.02", "0.12")
    assert third.output == Measured("344.3", "1.3")


@pytest.mark.parametrize("name", CONTENTS)
def test_iea43_is_valid(name):
    schema = json.loads(reference_file("iea43/schema.json").read_bytes())
    validator = jsonschema.Draft7Validator(schema, format_checker=jsonschema.FormatChecker())
    document = json.loads(files(name)["iea43"])
    assert [error.message for error in validator.iter_errors(document)] == []
    assert document["version"] == schema["$version"]


@pytest.mark.parametrize("name", CONTENTS)
def test_dcc_is_valid(name):
    assert dcc_schema().validate(etree.fromstring(files(name)["dcc"])), dcc_schema().error_log


def test_dcc_is_valid_with_blank_and_padded_text():
    rotor = ordinary()["item"]["rotor"] | {"serial_number": " "}
    content = ordinary(item={"model": "", "manufacturer": "", "serial_number": " 7\n", "rotor": rotor})
    xml = twin("dcc", content)
    assert dcc_schema().validate(etree.fromstring(xml)), dcc_schema().error_log
    assert b"cup diameter 80 mm" in xml


def test_coverage_factors_are_stated():
    result = json.loads(files("ordinary")["iea43"])["result"]
    xml = files("ordinary")["dcc"]
    assert result["linear_regression"]["slope"]["uncertainty"]["coverage_factor"] == 1
    assert result["table"][0]["reference"]["uncertainty"]["coverage_factor"] == 2
    assert find(xml, "//si:coverageFactorXMLList") == ["2", "2", "2"]
    assert b"expandedUnc" not in xml  # Deprecated in D-SI 2.2.


@pytest.mark.parametrize(
    ("output", "unit", "slope_unit", "iea43_unit", "column"),
    [
        ("frequency", r"\hertz", SPEED + r"\hertz\tothe{-1}", "(m/s)/Hz", "frequency_hz"),
        ("voltage", r"\volt", SPEED + r"\volt\tothe{-1}", "(m/s)/V", "voltage_v"),
        ("current", r"\milli\ampere", SPEED + r"\milli\ampere\tothe{-1}", "(m/s)/mA", "current_ma"),
        ("indicated_speed", SPEED, r"\one", "(m/s)/(m/s)", "indicated_speed_mps"),
    ],
)
def test_each_output_has_its_units(output, unit, slope_unit, iea43_unit, column):
    content = ordinary(item={"output": output})
    xml = twin("dcc", content)
    assert find(xml, "//*[@id='output']//si:unitXMLList") == [unit]
    assert find(xml, "//*[@id='slope']//si:unit") == [slope_unit]
    assert json.loads(twin("iea43", content))["result"]["linear_regression"]["slope"]["unit"] == iea43_unit
    assert read_csv(twin("csv", content))[1][4] == column
    # The schema accepts any string as a unit, so the D-SI grammar is checked here.
    names = "metre|second|hertz|volt|ampere|pascal|kilogram|degreecelsius|percent|one"
    grammar = rf"((\\(milli|hecto))?\\({names})(\\tothe\{{-?\d\}})?)+"
    units = find(xml, "//*[self::si:unit or self::si:unitXMLList]")
    assert len(units) > 20
    assert [each for each in units if not re.fullmatch(grammar, each)] == []


def test_ambient_conditions_agree():
    made = files("ordinary")
    pressure = json.loads(made["iea43"])["result"]["ambient_conditions"]["air_pressure"]
    assert pressure["avg"] == {"value": 1011.2, "unit": "hPa"}
    assert find(made["dcc"], "//*[@id='pressure_mean']/si:real/*") == ["1011.2", r"\hecto\pascal"]
    assert read_csv(made["csv"])[0]["pressure_mean"] == "1011.2"


def test_an_amended_dcc_names_the_one_it_replaces():
    old = files("ordinary")["dcc"]
    new = files("amended")["dcc"]
    replaced = find(new, "//dcc:reportAmendedSubstituted/dcc:replacedUniqueIdentifier")
    assert replaced == find(old, "//dcc:uniqueIdentifier") != find(new, "//dcc:uniqueIdentifier")
    assert find(new, "//dcc:previousReport/dcc:value") == ["ab" * 32]
    assert find(old, "//dcc:period") == []
    assert find(new, "//dcc:period") == ["P12M"]


@pytest.mark.parametrize("key", WRITERS)
def test_every_twin_carries_the_notices(key):
    notices = [
        b"simulated data",
        b"not a MEASNET",
        b"Two digits were transposed",
        b"Point 41",
        b"below its limit",
    ]
    assert [notice for notice in notices if notice not in files("awkward")[key]] == []
    assert [notice for notice in notices if notice in files("ordinary")[key]] == []


def test_markup_in_a_name_stays_text():
    name = 'A & <b>"Ω"</b>, ]]> \\n'
    content = ordinary(customer={"name": name})
    assert json.loads(twin("iea43", content))["customer"]["company_name"] == name
    assert find(twin("dcc", content), "//dcc:customer/dcc:name/dcc:content") == [name]
    assert read_csv(twin("csv", content))[0]["customer"] == name


@pytest.mark.parametrize(
    "text", ["=1+1", "+1+1", "-1+1", "@SUM(1)", "\t=1+1", "a;=1+1", 'a;"=1+1', "a\r=1+1"]
)
@pytest.mark.parametrize("delimiter", ",;")
def test_no_csv_cell_is_a_formula(text, delimiter):
    data = twin("csv", ordinary(customer={"address": text}))
    assert data.startswith(b"\xef\xbb\xbf")
    rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter)
    cells = [cell.strip() for row in rows for cell in row if "1+1" in cell or "SUM" in cell]
    assert len(cells) == 1
    assert cells[0][0] not in "=+-@"
    assert read_csv(data)[0]["customer_address"].replace("'", "").split() == text.split()
    assert b",-0.009," in data
