"""Rules of the code's shape that neither ruff nor import-linter can hold."""

import ast
import re
from pathlib import Path

import pytest
from django.template.loader import get_template

from apps.web.views.detail import JoinedDetailView
from calibration_lab.urls import urlpatterns

ROOT = Path(__file__).parent.parent
MOST_MODULES_IN_CORE = 15


def python_files(*folders):
    found = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    return sorted(path for path in found if "migrations" not in path.parts)


@pytest.fixture(scope="module")
def nodes():
    """Every node of the project's code, with its file."""
    paths = python_files("apps", "calibration_lab", "examples", "scripts", "tests")
    trees = {path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8")) for path in paths}
    return [(path, node) for path, tree in trees.items() for node in ast.walk(tree)]


def places(nodes, is_fault):
    return [f"{path}:{node.lineno}" for path, node in nodes if is_fault(node)]


def imported_names(node):
    if isinstance(node, ast.ImportFrom) and not node.level:
        return [f"{node.module}.{alias.name}" for alias in node.names]
    return [alias.name for alias in node.names] if isinstance(node, ast.Import) else []


def test_no_app_imports_the_views_of_another(nodes):
    faults = []
    for path, node in nodes:
        for name in imported_names(node) if path.parts[0] == "apps" else ():
            found = re.match(r"apps\.(\w+)\.(api\.)?\w*views\b", name)
            if found and found[1] not in ("web", path.parts[1]):
                faults.append(f"{path}: {name}")
    assert faults == []


def test_the_record_knows_nothing_of_http(nodes):
    in_core = [(path, node) for path, node in nodes if path.parts[:2] == ("apps", "core")]
    http = ("django.http", "django.views", "django.shortcuts", "django.template")
    assert places(in_core, lambda node: any(name.startswith(http) for name in imported_names(node))) == []


def test_core_has_few_loose_modules():
    assert len(list((ROOT / "apps/core").glob("[a-z]*.py"))) <= MOST_MODULES_IN_CORE


def test_a_class_attribute_has_a_statement_of_its_own(nodes):
    def has_packed_attributes(node):
        statements = node.body if isinstance(node, ast.ClassDef) else ()
        assignments = [each for each in statements if isinstance(each, ast.Assign)]
        return any(len(each.targets) > 1 or isinstance(each.targets[0], ast.Tuple) for each in assignments)

    assert places(nodes, has_packed_attributes) == []


def test_no_text_or_list_is_multiplied_by_a_condition(nodes):
    def is_condition(node):
        if isinstance(node, ast.Call):
            return ast.unparse(node.func).endswith(("bool", "isinstance", ".exists", "any", "all"))
        if isinstance(node, ast.UnaryOp):
            return isinstance(node.op, ast.Not)
        return isinstance(node, ast.Compare | ast.BoolOp)

    def is_fault(node):
        if not isinstance(node, ast.BinOp) or not isinstance(node.op, ast.Mult):
            return False
        is_text = isinstance(node.left, ast.Constant) and isinstance(node.left.value, str | bytes)
        return (is_text or isinstance(node.left, ast.List | ast.JoinedStr)) and is_condition(node.right)

    assert places(nodes, is_fault) == []


def test_no_tuple_is_written_only_to_be_unpacked(nodes):
    assert (
        places(nodes, lambda node: isinstance(node, ast.Starred) and isinstance(node.value, ast.Tuple)) == []
    )


def test_an_assertion_holds_one_condition(nodes):
    def is_fault(node):
        if not isinstance(node, ast.Assert) or not isinstance(node.test, ast.Compare):
            return False
        packed = node.test.left
        return isinstance(packed, ast.Tuple) and any(isinstance(each, ast.Compare) for each in packed.elts)

    assert places(nodes, is_fault) == []


def joined_views():
    views = (getattr(getattr(route, "callback", None), "view_class", object) for route in urlpatterns)
    return [view for view in views if issubclass(view, JoinedDetailView)]


@pytest.mark.parametrize("view", joined_views(), ids=lambda view: view.__name__)
def test_a_template_places_the_panels_that_its_view_names_in_that_order(view):
    source = (ROOT / f"{view.__module__.replace('.', '/')}.py").read_text(encoding="utf-8")
    method = next(
        node for node in ast.walk(ast.parse(source)) if getattr(node, "name", "") == "get_named_panels"
    )
    named = [key.value for key in method.body[-1].value.keys]

    placed = re.findall(r"{% panel named\.(\w+) %}", get_template(view.template_name).template.source)

    assert placed == named
