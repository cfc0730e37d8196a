"""Writes sweep/__init__.pyi, the signatures that editors read, from the problems' declarations."""

import textwrap
from pathlib import Path

from dvsweep.engine.help_text import help_text
from dvsweep.engine.options import OPTIONS
from dvsweep.inputs.declarations import CHOICE, DATE
from dvsweep.problems import find_problem_spec, problem_names

STUB = Path(__file__).parent.parent / "sweep" / "__init__.pyi"
HEAD = """\
# Written by tools/signatures.py from the declarations in sweep/problems.

import datetime
import os
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias, TypeVar

import xarray as xr

from .best_period import launch_period as launch_period
from .correction import correct as correct
from .engine.user.decorator import problem as problem
from .errors import CellWarning as CellWarning
from .errors import InputError as InputError
from .errors import NoSolutionError as NoSolutionError
from .errors import RunError as RunError
from .exports.ccsds import export as export
from .inputs.study import Study as Study
from .pareto_front import pareto as pareto
from .plots.figure import plot as plot
from .runner import run as run
from .storage.open_result import open_result as open_result

__version__: str

class _Array(Protocol):  # NumPy's, xarray's and pandas', their scalars, and Quantities
    @property
    def shape(self) -> Any: ...

class _Quantity(Protocol):
    @property
    def magnitude(self) -> Any: ...

_T = TypeVar("_T")
_One: TypeAlias = _T | _Array | None
_Many: TypeAlias = _One[_T] | Sequence[_One[_T]] | Mapping[str, Any]
_Outputs: TypeAlias = _T | Literal["all"] | Collection[_T | Literal["all", "status"]] | None
_Number: TypeAlias = float | str | datetime.timedelta | _Quantity
_Date: TypeAlias = str | datetime.date
_Switch: TypeAlias = bool | Literal[0, 1, "false", "true"]
_Cases: TypeAlias = str | os.PathLike[str] | xr.Dataset | _Array | Mapping[str, Any] | None

class _Problem:
    __name__: str
    def __call__(self, *args: Any, **inputs: Any) -> xr.Dataset: ...

class _Planned(_Problem):
    def plan(self, *args: Any, **constants: Any) -> xr.Dataset: ...

"""


def camel(name):
    return "_" + name.title().replace("_", "")


def alias(name, words):
    if len(words) == 1:
        return f'{name}: TypeAlias = Literal["{words[0]}"]'
    return "\n".join([f"{name}: TypeAlias = Literal[", *(f'    "{word}",' for word in words), "]"])


def type_of(spec, aliases):
    """Return the annotation of one value of an input. A list of choices is added to `aliases`."""
    if spec.kind is not CHOICE:
        return "_Date" if spec.kind is DATE else "_Number"
    if spec.spelling:
        return "str | Mapping[str, Any]"
    if spec.is_switch:
        return "_Switch"
    if spec.names_files or spec.takes_paths:
        return "str | os.PathLike[str]"
    name = camel(spec.name) + "Choice"
    while aliases.get(name, spec.choices) != spec.choices:  # another problem's, by the same name
        name += "_"
    aliases[name] = spec.choices
    return name + " | int" * spec.numbered


def method(name, parameters, docstring):
    lines = [f"def {name}(", "    self,", "    *,", *(f"    {p} = ...," for p in parameters)]
    text = textwrap.indent(
        f'"""{docstring}\n"""' if "\n" in docstring else f'"""{docstring}"""', "    "
    )
    return textwrap.indent("\n".join([*lines, ") -> xr.Dataset:", text]), "    ")


def problem_class(problem, aliases):
    types = {name: type_of(spec, aliases) for name, spec in problem.inputs.items()}
    aliases[outputs := camel(problem.name) + "Output"] = tuple(problem.outputs)
    parameters = [f"{name}: _Many[{kind}]" for name, kind in types.items()]
    parameters += [f"{k}: {v.annotation.format(outputs=outputs)}" for k, v in OPTIONS.items()]
    methods = [method("__call__", parameters, help_text(problem))]
    if problem.planner:
        constants = [f"{name}: _One[{kind}]" for name, kind in types.items()]
        methods.append(method("plan", constants, "One case's burns, over `burn` and `axis`."))
    header = f"class {camel(problem.name)}({'_Planned' if problem.planner else '_Problem'}):\n"
    return header + "\n\n".join(methods) + f"\n\n{problem.name}: {camel(problem.name)}"


def stub_text():
    aliases = {}
    classes = [problem_class(find_problem_spec(name), aliases) for name in problem_names()]
    literals = "\n".join(alias(name, words) for name, words in aliases.items())
    return HEAD + "\n\n".join([literals, *classes]) + "\n"


if __name__ == "__main__":
    STUB.write_text(stub_text(), "utf-8", newline="\n")
