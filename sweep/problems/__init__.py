"""The built-in problems. Each is a module that has the problem's name and holds its `SPEC`.

In each module, `prepare` checks a chunk's inputs and returns the kernels that solve it, with their
operands. `planner`, if there is one, turns a solved case into its burns.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from ..errors import unknown

if TYPE_CHECKING:
    from ..engine.problem import Problem
    from ..engine.spec import ProblemSpec


def problem_names() -> list[str]:
    """Return the names of the built-in problems, without importing them."""
    return [module.name for module in pkgutil.iter_modules(__path__)]


def find_problem_spec(name: str) -> "ProblemSpec":
    """Return the declaration of a built-in problem, ignoring case and taking "-" for "_"."""
    module = name.strip().lower().replace("-", "_")
    if module not in problem_names():
        raise unknown("a problem", name, problem_names())
    return importlib.import_module(f"{__name__}.{module}").SPEC


def find_problem(name: str) -> "Problem":
    """Return a built-in problem as the callable that users see."""
    from ..engine.problem import problem_of

    return problem_of(find_problem_spec(name))
