"""The problem that a study names, which may be in a user's file."""

import importlib.util
import sys
import traceback
import types
from pathlib import Path
from typing import Any

from .engine.problem import Problem
from .engine.user_problem import UserProblem
from .errors import InputError, unknown
from .problems import find_problem


def load_problem(reference: Any, folder: Path = Path()) -> Problem:
    """The problem that a study names: itself, a built-in one, or `file.py:name`."""
    if isinstance(reference, Problem):
        return reference
    if not isinstance(reference, str):
        raise InputError(f"problem = {reference!r} is no problem; wrap it with @dvsweep.problem")
    file, colon, name = reference.rpartition(":")
    if not colon:
        return find_problem(reference)
    found = {n: v for n, v in vars(run_file(folder / file)).items() if isinstance(v, UserProblem)}
    if name not in found:
        raise unknown(f"a function marked @dvsweep.problem in {file}", name, found)
    found[name]._reference = reference
    return found[name]


def run_file(path: Path) -> types.ModuleType:
    if not path.is_file():
        raise InputError(f"there is no file {path}; a problem's file is relative to its study")
    module = types.ModuleType(f"dvsweep_user_{path.stem}")
    module.__file__ = str(path)
    sys.path.insert(0, str(path.parent))
    try:  # from source: a .pyc can be stale for a second after an edit
        exec(compile(importlib.util.decode_source(path.read_bytes()), path, "exec"), vars(module))
    except InputError:
        raise
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = frames[-1].lineno if frames else getattr(error, "lineno", "?")
        raise InputError(f"{path.name} line {line}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(str(path.parent))
    return module
