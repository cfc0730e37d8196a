"""Finding the problem that a study names, which may be defined in a user's Python file."""

import contextlib
import importlib.util
import sys
import traceback
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .engine.problem import Problem, spec_of
from .engine.spec import ProblemSpec
from .engine.user.decorator import UserProblemSpec
from .errors import InputError, unknown
from .problems import find_problem_spec

neighbours: dict[str, types.ModuleType] = {}  # what the last user's file imported from its folder
running: set[Path] = set()


class ProblemLoader:
    """Finds problems by name, and runs each user's file only once."""

    def __init__(self) -> None:
        self.files: dict[Path, types.ModuleType] = {}

    def find_spec(self, reference: Any, folder: Path = Path()) -> ProblemSpec:
        """Return the declaration of a problem, given as itself,
        a built-in name or `file.py:name`.
        """
        if isinstance(reference, Problem):
            return spec_of(reference)
        if not isinstance(reference, str):
            remedy = "wrap it with @dvsweep.problem"
            raise InputError(f"problem = {reference!r} is not a dvsweep problem; {remedy}")
        file, colon, name = reference.rpartition(":")
        if not colon:
            return find_problem_spec(reference)
        found = self.specs_in(folder / file)
        if name not in found:
            raise unknown(f"a function marked @dvsweep.problem in {file}", name, found)
        return found[name].with_reference(reference)

    def specs_in(self, path: Path) -> dict[str, UserProblemSpec]:
        """Return the problems that a user's file defines, by name."""
        if path.resolve() not in self.files:
            self.files[path.resolve()] = run_file(path)
        values = vars(self.files[path.resolve()]).items()
        specs = {name: spec_of(value) for name, value in values if isinstance(value, Problem)}
        return {name: spec for name, spec in specs.items() if isinstance(spec, UserProblemSpec)}


def run_file(path: Path) -> types.ModuleType:
    """Run a user's Python file as a module, turning any exception into an error with its line."""
    if not path.is_file():
        raise InputError(f"there is no file {path}; a problem's file is relative to its study")
    if path.resolve() in running:
        remedy = 'put what it runs under if __name__ == "__main__":'
        raise InputError(
            f"dvsweep runs {path.name} to find its problem, but that file then runs the study "
            f"again; {remedy}"
        )
    running.add(path.resolve())
    module = types.ModuleType(f"dvsweep_user_{path.stem}")
    module.__file__ = str(path)
    try:  # from source: a .pyc can be stale for a second after an edit
        code = compile(importlib.util.decode_source(path.read_bytes()), path, "exec")
        with importing_from(path.parent.resolve()):
            exec(code, vars(module))
    except InputError:
        raise
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = frames[-1].lineno if frames else getattr(error, "lineno", "?")
        raise InputError(f"{path.name} line {line}: {type(error).__name__}: {error}") from None
    finally:
        running.discard(path.resolve())
    return module


@contextlib.contextmanager
def importing_from(folder: Path) -> Iterator[None]:
    """Let the code inside the block import modules from a folder.

    Modules imported from the previous user's folder are first removed, since this folder may have
    others of the same names. They are kept until then because Numba looks up a function's module
    when it compiles or caches it.
    """
    while neighbours:
        name, module = neighbours.popitem()
        if sys.modules.get(name) is module:
            del sys.modules[name]
    known, no_bytecode = set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(folder))
    sys.dont_write_bytecode = True
    importlib.invalidate_caches()
    try:
        yield
    finally:
        beside = {name for name in sys.modules.keys() - known if is_in(folder, sys.modules[name])}
        neighbours.update({n: m for n, m in sys.modules.items() if n.split(".")[0] in beside})
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = no_bytecode


def is_in(folder: Path, module: Any) -> bool:
    """Return whether a module was loaded from directly inside this folder."""
    places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
    return any(isinstance(place, str) and Path(place).parent == folder for place in places)
