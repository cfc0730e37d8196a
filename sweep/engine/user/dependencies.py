"""Finding and hashing the code and data that a user's function depends on."""

import functools
import hashlib
import re
import site
import sysconfig
import types
from typing import Any

import numpy as np

from ..problem import Problem, spec_of

INSTALLED = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())


def is_user_module(module: Any) -> bool:
    """Return whether a module is Python source that is not installed,
    so that a worker may lack it.
    """
    if not isinstance(module, types.ModuleType) or module.__name__.split(".")[0] == "dvsweep":
        return False
    if file := vars(module).get("__file__"):
        return file.endswith(".py") and not file.startswith(INSTALLED)
    folders = list(vars(module).get("__path__", ()))  # a package with no __init__.py
    return bool(folders) and not any(folder.startswith(INSTALLED) for folder in folders)


def is_installed(value: Any) -> bool:
    """Return whether a function or a module belongs to an installed package."""
    if isinstance(value, types.ModuleType):
        return not is_user_module(value)
    return value.__code__.co_filename.startswith((*INSTALLED, "<frozen"))


def referenced_objects(function: Any, in_packages: bool = True) -> tuple[set[str], list[Any]]:
    """Return the global and attribute names that a function uses, and the objects that they name.

    The functions that it calls are searched too, but installed ones only if `in_packages`.
    """
    names: set[str] = set()
    reached = {id(function): function}
    while True:
        before = len(names), len(reached)
        for value in list(reached.values()):
            value = getattr(value, "py_func", value)
            found = []
            if isinstance(value, types.FunctionType):
                if not in_packages and value is not function and is_installed(value):
                    continue
                names.update(own := names_in(value.__code__))
                found = [value.__globals__.get(name) for name in own]
                found += [cell.cell_contents for cell in value.__closure__ or ()]
            elif is_user_module(value):
                found = [vars(value).get(name) for name in names]
            reached |= {id(item): item for item in found}
        if before == (len(names), len(reached)):
            return names, list(reached.values())


def code_digest(value: Any, in_packages: bool = True) -> str:
    """Return a hash of a function and all that it refers to,
    since Numba freezes globals into code.

    Unless `in_packages`, an installed function that it calls counts only by its name.
    """
    described = describe_for_hash(value, (), set(), in_packages)
    return hashlib.sha256(repr(described).encode()).hexdigest()[:24]


def describe_for_hash(value: Any, names: tuple[str, ...], seen: set[int], in_packages: bool) -> Any:
    """Return a value's contents in a form whose repr is the same in every process."""
    value = getattr(value, "py_func", value)
    if isinstance(value, types.CodeType):
        return (
            value.co_code,
            value.co_names,
            describe_for_hash(value.co_consts, (), seen, in_packages),
        )
    if isinstance(value, types.FunctionType | types.ModuleType):
        home = value.__name__ if isinstance(value, types.ModuleType) else value.__module__ or ""
        if id(value) in seen or home.split(".")[0] in ("dvsweep", "math", "numba", "numpy"):
            return value.__name__
        if seen and not in_packages and is_installed(value):
            return value.__name__
        seen = seen | {id(value)}
        if isinstance(value, types.ModuleType):
            return [
                describe_for_hash(vars(value)[name], names, seen, in_packages)
                for name in names
                if name in vars(value)
            ]
        names = names_in(value.__code__)
        reached = [value.__globals__.get(name) for name in names]
        reached += [cell.cell_contents for cell in value.__closure__ or ()]
        return describe_for_hash(
            (value.__code__, value.__defaults__, *reached), names, seen, in_packages
        )
    if isinstance(value, tuple | list):
        return [describe_for_hash(item, names, seen, in_packages) for item in value]
    if isinstance(value, Problem):  # plain Python may call another of the user's problems
        code = getattr(spec_of(value), "code", value.__name__)
        return describe_for_hash(code, (), seen, in_packages)
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, hashlib.sha256(value.tobytes()).hexdigest()
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))


def names_in(code: types.CodeType) -> tuple[str, ...]:
    """Return the global and attribute names that a code object uses,
    including in nested functions.
    """
    inner = (names_in(const) for const in code.co_consts if isinstance(const, types.CodeType))
    return functools.reduce(tuple.__add__, inner, code.co_names)
