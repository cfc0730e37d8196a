"""Maps of the delta-v of impulsive escapes and orbit transfers over whole trade spaces.

    ds = dvsweep.tangent_escape(altitude=300, vinf=[1, 2, 3])

`dir(dvsweep)` lists the problems, and `help()` on one shows its inputs. Each name is imported on
first use, so that the command line starts fast. Editors read __init__.pyi in place of this file.
"""

from importlib import import_module as _import
from typing import Any

from .errors import CellWarning, InputError, NoSolutionError, RunError
from .errors import nearest as _nearest
from .problems import find_problem as _find_problem
from .problems import problem_names as _problem_names

__version__ = "1.2.0"

_HOMES = {
    "Study": "inputs.study",
    "correct": "correction",
    "export": "exports.ccsds",
    "launch_period": "best_period",
    "open_result": "storage.open_result",
    "pareto": "pareto_front",
    "plot": "plots.figure",
    "problem": "engine.user.decorator",
    "run": "runner",
}
__all__ = ["CellWarning", "InputError", "NoSolutionError", "RunError"]
__all__ += ["Study", "correct", "export", "launch_period", "open_result", "pareto", "plot"]
__all__ += ["problem", "run"]
__all__ += _problem_names()


def __getattr__(name: str) -> Any:
    if name not in __all__:
        match = _nearest(name, __all__)
        hint = f"; did you mean {match}?" if match else ""
        raise AttributeError(f"dvsweep has no {name!r}{hint}")
    home = _HOMES.get(name)
    value = getattr(_import(f".{home}", __name__), name) if home else _find_problem(name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
