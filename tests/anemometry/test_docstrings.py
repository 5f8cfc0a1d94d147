"""An auditor can trace each public function and class of the science to its source."""

import ast
import re
from pathlib import Path

from apps import anemometry

ROOT = Path(anemometry.__file__).parent
# The package's docstring lists the papers, each as "- Author (year)".
PAPERS = re.findall(r"^- (.+? \(\d{4}\))", anemometry.__doc__, re.MULTILINE)
SOURCES = [*PAPERS, "common practice", "this project's choice"]


def is_error(definition):
    bases = getattr(definition, "bases", [])
    return any(ast.unparse(base).endswith("Error") for base in bases)


def names_its_source(definition):
    text = " ".join((ast.get_docstring(definition) or "").split())
    description, _, source = text.partition("Source: ")
    return bool(description) and any(known in source for known in SOURCES)


def public_definitions():
    for path in sorted(ROOT.rglob("*.py")):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
                yield f"{path.relative_to(ROOT).as_posix()}: {node.name}", node


def test_each_public_function_and_class_names_its_source():
    definitions = dict(public_definitions())
    assert "line.py: fit_line" in definitions
    lacking = [
        name for name, node in definitions.items() if not is_error(node) and not names_its_source(node)
    ]
    assert lacking == []


def test_each_public_error_says_what_it_means():
    lacking = [name for name, node in public_definitions() if is_error(node) and not ast.get_docstring(node)]
    assert lacking == []
