"""What import-linter cannot see, since it takes the compiled kernel for the whole package."""

import ast
from pathlib import Path

import konsai


def names_taken_from_the_package(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module == "konsai":
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name == "konsai")


def test_the_library_takes_only_the_kernel_from_its_own_public_face():
    modules = Path(konsai.__file__).parent.rglob("*.py")
    assert {name for path in modules for name in names_taken_from_the_package(path)} == {"_kernel"}
