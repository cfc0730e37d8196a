"""One module a problem, named after it and holding its `MODEL`. Nothing else need list it."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from ..errors import unknown

if TYPE_CHECKING:
    from ..engine.problem import Problem
    from ..engine.spec import Model


def problem_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]


def find_model(name: str) -> "Model":
    module = name.strip().lower().replace("-", "_")
    if module not in problem_names():
        raise unknown("a problem", name, problem_names())
    return importlib.import_module(f"{__name__}.{module}").MODEL


def find_problem(name: str) -> "Problem":
    from ..engine.problem import problem_of

    return problem_of(find_model(name))
