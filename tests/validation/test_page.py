import ast
import re
from functools import cache

from tests.validation.page import LINK, PAGE, citations

TEXT = PAGE.read_text(encoding="utf-8")


@cache
def functions_in(path):
    module = ast.parse(path.read_text(encoding="utf-8"))
    return {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}


def needs_reference(path, name):
    """By the fixture, `reference_file` or the variable, directly or in a helper of the same file."""
    function = functions_in(path)[name]
    used = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
    texts = {node.value for node in ast.walk(function) if isinstance(node, ast.Constant)}
    arguments = {argument.arg for argument in function.args.args}
    helpers = (used | arguments) & functions_in(path).keys() - {name}
    return (
        "reference" in arguments
        or "reference_file" in used
        or "CALIBRATION_LAB_REFERENCE" in texts
        or any(needs_reference(path, helper) for helper in helpers)
    )


def test_every_named_test_exists():
    assert citations()
    assert [each for each in citations() if each.name not in functions_in(each.path)] == []


def test_no_row_or_name_escapes_the_selection():
    rows = re.findall(r"^\| (?!Quantity \|).*", TEXT[TEXT.index("\n| Quantity |") :], re.MULTILINE)
    assert [row for row in rows if not LINK.search(row)] == []
    assert re.findall(r"test_\w+", LINK.sub("", TEXT)) == []


def test_the_tests_that_need_the_reference_folder_are_marked():
    assert [
        each for each in citations() if each.needs_reference != needs_reference(each.path, each.name)
    ] == []


def test_exactly_the_named_tests_carry_the_marker(request):
    named = {(each.path, each.name) for each in citations()}
    for item in request.session.items:
        is_named = (item.path.resolve(), item.originalname) in named
        assert bool(item.get_closest_marker("validation")) == is_named, item.nodeid
