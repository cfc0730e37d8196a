"""pyproject.toml declares all that the package imports and holds."""

import ast
import importlib.metadata
import sys
import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

from dvsweep.kernels.compiler.numba_compat import TESTED

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
EXTRAS = PYPROJECT["project"]["optional-dependencies"]
LINES = [
    *PYPROJECT["project"]["dependencies"],
    *EXTRAS["explore"],
    *EXTRAS["jpl"],
    *EXTRAS["parquet"],
]
REQUIREMENTS = {canonicalize_name(each.name): each for each in map(Requirement, LINES)}


def test_numba_is_bound_to_the_minor_release_that_is_tested():
    major, minor = map(int, TESTED.split("."))
    releases = [f"{major}.{n}.{patch}" for n in range(minor - 1, minor + 2) for patch in (0, 9)]
    admitted = list(REQUIREMENTS["numba"].specifier.filter(releases))
    assert admitted == [f"{TESTED}.0", f"{TESTED}.9"]


def imported_packages():
    for path in (*ROOT.glob("sweep/**/*.py"), *ROOT.glob("kernels/**/*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_library_that_is_imported_is_declared():
    distributions = importlib.metadata.packages_distributions()
    declared = {*REQUIREMENTS, *REQUIREMENTS["dask"].extras}
    for package in set(imported_packages()) - {*sys.stdlib_module_names, "dvsweep"}:
        assert declared & set(map(canonicalize_name, distributions[package])), package


def test_every_folder_is_listed_as_a_package():
    setup, found = PYPROJECT["tool"]["setuptools"], set()
    for package, folder in setup["package-dir"].items():
        for path in (ROOT / folder).rglob("*.py"):
            found.add(".".join([package, *path.relative_to(ROOT / folder).parts[:-1]]))
    assert found == set(setup["packages"])
