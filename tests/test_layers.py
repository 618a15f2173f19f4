"""Imports run one way, as docs/architecture.md lays out."""

import ast
from pathlib import Path

import aero

PACKAGE = Path(aero.__file__).parent
LAYERS = [
    {"core"},
    {"airfoil"},
    {"section"},
    {"rotor"},
    {"solver"},
    {"vawt", "hawt", "vortex"},
    {"result"},
    {"io"},
    {"export", "field", "wake"},
    {"operation"},
    {"simulation"},
    {"design"},
    {"plot"},
    {"validation"},
    {"cli"},
    {"__init__", "__main__"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS, start=1) for name in names}


def imported(node):
    """The parts of aero that are imported at run time."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import | ast.ImportFrom):
        prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        paths = [(prefix + alias.name).split(".") for alias in node.names]
        yield from (path[1] for path in paths if path[0] == "aero" and len(path) > 1)
    for child in ast.iter_child_nodes(node):
        yield from imported(child)


def test_every_package_has_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= RANK.keys()


def test_no_module_imports_from_a_later_layer():
    edges = {
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), target)
        for path in PACKAGE.rglob("*.py")
        for target in imported(ast.parse(path.read_text(encoding="utf-8")))
    }
    assert ("vawt", "section") in edges
    assert {edge for edge in edges if RANK.get(edge[0], 0) < RANK.get(edge[1], 0)} == set()
    assert ("operation", "field") not in edges  # a wind record is read by io alone
    assert not {(a, b) for a, b in edges if a != b and {a, b} <= {"vawt", "hawt", "vortex"}}
