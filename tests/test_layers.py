"""Imports point one way."""

import ast
from pathlib import Path

import pytest

import shipsim

PACKAGE = Path(shipsim.__file__).parent
LAYERS = [
    {"errors", "units", "bundled", "cache", "limits", "results"},
    {"physics"},
    {"model"},
    {"plant"},
    {"steady"},
    {"design", "dynamics"},
    {"studies"},
    {"files"},
    {"report"},
    {"api", "validation"},
    {"cli", "__main__", "__init__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imported_parts(module):
    for node in ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("shipsim."))


def test_no_module_imports_from_a_layer_above_or_beside_it():
    wrong = []
    for module in MODULES:
        own = module.parts[0].removesuffix(".py")
        for part in set(imported_parts(module)) - {own, "__version__"}:
            beside = {own, part} == {"design", "dynamics"}
            if LEVEL[part] > LEVEL[own] or beside:
                wrong.append(f"{module} imports {part}")
    assert wrong == []


@pytest.mark.parametrize("name", shipsim.__all__)
def test_public_name_exists_and_is_documented(name):
    assert getattr(shipsim, name).__doc__
