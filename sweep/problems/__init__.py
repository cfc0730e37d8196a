"""One module a problem, named after it and holding its `PROBLEM`. Nothing else need list it."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from ..errors import unknown

if TYPE_CHECKING:
    from ..engine.problem import Problem


def problem_names() -> list[str]:
    names = (module.name for module in pkgutil.iter_modules(__path__))
    return [name for name in names if not name.startswith("_")]


def find_problem(name: str) -> "Problem":
    module = name.strip().lower().replace("-", "_")
    if module not in problem_names():
        raise unknown("a problem", name, problem_names())
    return importlib.import_module(f"{__name__}.{module}").PROBLEM
