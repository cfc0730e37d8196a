"""What a user's function reaches of the user's own code."""

import functools
import hashlib
import re
import site
import sysconfig
import types
from typing import Any

import numpy as np

INSTALLED = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())


def is_users(module: Any) -> bool:
    """Whether this is Python source that was not installed, and so may be on no worker."""
    if not isinstance(module, types.ModuleType) or module.__name__.split(".")[0] == "dvsweep":
        return False
    if file := vars(module).get("__file__"):
        return file.endswith(".py") and not file.startswith(INSTALLED)
    folders = list(vars(module).get("__path__", ()))  # a package with no __init__.py
    return bool(folders) and not any(folder.startswith(INSTALLED) for folder in folders)


def reach_of(function: Any) -> tuple[set[str], list[Any]]:
    """Every global and attribute name in it and in those that it calls, and their values."""
    names: set[str] = set()
    reached = {id(function): function}
    while True:
        before = len(names), len(reached)
        for value in list(reached.values()):
            value = getattr(value, "py_func", value)
            found = []
            if isinstance(value, types.FunctionType):
                names.update(own := names_in(value.__code__))
                found = [value.__globals__.get(name) for name in own]
                found += [cell.cell_contents for cell in value.__closure__ or ()]
            elif is_users(value):
                found = [vars(value).get(name) for name in names]
            reached |= {id(item): item for item in found}
        if before == (len(names), len(reached)):
            return names, list(reached.values())


def code_digest(value: Any) -> str:
    """A hash of a function and all it reaches: Numba freezes globals into the code."""
    return hashlib.sha256(repr(describe(value, (), set())).encode()).hexdigest()[:24]


def describe(value: Any, names: tuple[str, ...], seen: set[int]) -> Any:
    value = getattr(value, "py_func", value)
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_names, describe(value.co_consts, (), seen)
    if isinstance(value, types.FunctionType | types.ModuleType):
        home = value.__name__ if isinstance(value, types.ModuleType) else value.__module__ or ""
        if id(value) in seen or home.split(".")[0] in ("dvsweep", "math", "numba", "numpy"):
            return value.__name__
        seen = seen | {id(value)}
        if isinstance(value, types.ModuleType):
            return [
                describe(vars(value)[name], names, seen) for name in names if name in vars(value)
            ]
        names = names_in(value.__code__)
        reached = [value.__globals__.get(name) for name in names]
        reached += [cell.cell_contents for cell in value.__closure__ or ()]
        return describe((value.__code__, value.__defaults__, *reached), names, seen)
    if isinstance(value, tuple | list):
        return [describe(item, names, seen) for item in value]
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, hashlib.sha256(value.tobytes()).hexdigest()
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))


def names_in(code: types.CodeType) -> tuple[str, ...]:
    inner = (names_in(const) for const in code.co_consts if isinstance(const, types.CodeType))
    return functools.reduce(tuple.__add__, inner, code.co_names)
