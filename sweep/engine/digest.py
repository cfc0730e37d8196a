"""A fingerprint of a user's code, so that a result of older code is never reused."""

import functools
import hashlib
import re
import types
from typing import Any

import numpy as np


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
