"""Nothing in this folder may reach rotorsim, whether directly or through the other tests' helpers."""

import ast
import sys
from pathlib import Path

import pytest

FILES = sorted(Path(__file__).parent.rglob("*.py"))
ALLOWED = {
    "numpy",
    "scipy",
    "pytest",
    "independent",
    *(file.stem for file in FILES),
    *sys.stdlib_module_names,
}
# These load code without an import statement.
ALLOWED -= {"importlib", "runpy", "subprocess"}


def foreign_imports(source):
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names.add("." * node.level + (node.module or "").partition(".")[0])
        elif isinstance(node, ast.Name) and node.id == "__import__":
            names.add(node.id)
    return names - ALLOWED


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_it_imports_nothing_from_the_package(file):
    assert not foreign_imports(file.read_text("utf-8"))


@pytest.mark.parametrize(
    "source",
    [
        "import rotorsim.film.short as film",
        "def force():\n    from rotorsim.film import short",
        "from helpers import friswell",
        "from .. import helpers",
        "__import__('rotorsim')",
    ],
)
def test_an_import_would_be_seen(source):
    assert foreign_imports(source)
