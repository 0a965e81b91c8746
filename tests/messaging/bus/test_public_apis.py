"""A library's private names change without notice, and have broken the bus in silence before."""

import ast
from pathlib import Path

import pytest

from konsai.messaging import bus

MODULES = sorted(Path(bus.__file__).parent.rglob("*.py"))


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.stem)
def test_the_bus_touches_no_private_name_and_extends_no_class_of_fausts(module):
    nodes = list(ast.walk(ast.parse(module.read_text())))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    foreign = [
        node.attr
        for node in nodes
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self"
    ]
    foreign += [part for each in imports for part in each.module.split(".")]
    foreign += [alias.name for each in imports for alias in each.names]
    assert [name for name in foreign if name.startswith("_") and not name.endswith("__")] == []

    of_faust = {a.name for each in imports if each.module.startswith("faust") for a in each.names}
    bases = [base for node in nodes if isinstance(node, ast.ClassDef) for base in node.bases]
    assert not {ast.unparse(base).split(".")[0] for base in bases} & {"faust", *of_faust}
