"""The rules of the layout that import-linter cannot see."""

import ast
import collections

import pytest
from support import ROOT

from dvsweep.problems import find_problem_spec, problem_names

SOURCES = {
    path: list(ast.walk(ast.parse(path.read_text("utf-8"))))
    for folder in ("sweep", "kernels")
    for path in (ROOT / folder).rglob("*.py")
}
# Those of the standard library, Numba and Dask.
OTHERS_NAMES = {
    "_asdict",
    "_cache",
    "_can_compile",
    "_exit",
    "_fields",
    "_getframe",
    "_meta",
    "_rebuild",
    "_reduce",
    "_replace",
}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def test_imports_within_a_folder_are_relative():
    """Only dvsweep.kernels is named in full, as its folder is not inside sweep/."""
    for path, nodes in SOURCES.items():
        named = [n.module for n in nodes if isinstance(n, ast.ImportFrom) and not n.level]
        named += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
        for module in (name for name in named if name.split(".")[0] == "dvsweep"):
            assert path.is_relative_to(ROOT / "sweep"), (path, module)
            assert module.startswith("dvsweep.kernels"), (path, module)


def test_no_module_uses_anothers_underscore_names():
    for path, nodes in SOURCES.items():
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        used = {node.attr for node in attributes} - own - OTHERS_NAMES
        used |= {alias.name for n in nodes if isinstance(n, ast.ImportFrom) for alias in n.names}
        # One file adapts Numba's code generation, and checks first that its names are there.
        assert path.name == "deferred.py" or not any(map(is_private, used)), path


@pytest.mark.parametrize("name", problem_names())
def test_each_file_of_problems_is_the_problem_of_that_name(name):
    assert find_problem_spec(name).name == name


def test_no_two_classes_share_a_name():
    classes = (n.name for nodes in SOURCES.values() for n in nodes if isinstance(n, ast.ClassDef))
    assert [name for name, count in collections.Counter(classes).items() if count > 1] == []


def test_no_docstring_opens_as_if_a_sentence_came_before():
    openers = {"It", "Its", "And", "But", "Or", "So", "As", "Likewise", "That", "Else", "They"}
    for path, nodes in SOURCES.items():
        for node in nodes:
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                first_word = (ast.get_docstring(node) or "").partition(" ")[0].strip(",")
                assert first_word not in openers, (path, getattr(node, "name", "the module"))


def test_a_folder_holds_at_most_twelve_modules():
    folders = (path.parent for path in SOURCES if path.name != "__init__.py")
    crowded = [folder.name for folder, n in collections.Counter(folders).items() if n > 12]
    assert crowded == ["problems"]
