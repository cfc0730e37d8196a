"""Compilation of a user's function of floats, with Numba's errors cut down to a few lines."""

import linecache
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numba
from numba.extending import is_jitted

from .jit import is_builtin_kernel, uncached
from .simd_types import CAN_FUSE, LANES

REAL = (numba.types.Float, numba.types.Integer, numba.types.Boolean)


class CompileError(Exception):
    """A user's function does not compile. The message shows the line and its first fault."""


class CompiledFunction(NamedTuple):
    """A user's compiled function, and a description of what it returns."""

    function: Callable[..., Any]
    returns: str  # the type of its result, in Numba's words
    is_tuple: bool
    numbers: int  # how many it returns; 0 if it returns anything else


def compile_for_floats(function: Any, count: int) -> CompiledFunction:
    """Compile a function of `count` floats, or raise `CompileError`."""
    compiled = uncached(function)
    try:
        compiled.compile((numba.float64,) * count)
    except Exception as error:  # Numba's errors have no one base class
        raise CompileError(short_error_message(function, error)) from None
    returned = compiled.nopython_signatures[0].return_type
    is_tuple = isinstance(returned, numba.types.BaseTuple)
    kinds = list(returned) if is_tuple else [returned]
    all_real = all(isinstance(kind, REAL) for kind in kinds)
    return CompiledFunction(compiled, str(returned), is_tuple, len(kinds) if all_real else 0)


def compiles_for_lanes(cell: Any, count: int, reached: Iterable[Any]) -> bool:
    """Return whether a function of a tuple of `count` floats can also run in SIMD lanes.

    A function with an `if` on one of its values cannot. `reached` holds the objects that it uses.
    """
    if not CAN_FUSE:  # sin and exp would lose digits of a large argument
        return False
    helpers = (value for value in reached if is_jitted(value) and not is_builtin_kernel(value))
    if any(helper.stats.cache_path for helper in helpers):
        return False  # our code would be kept in the user's cache, and outlive this release
    try:
        cell.compile((numba.types.UniTuple(LANES, count),))
    except Exception:  # Numba's errors have no one base class
        return False
    return True


def reduce_jitted(value: Any) -> tuple[Any, ...] | None:
    """Return how to pickle a Numba-compiled helper, or None for any other value.

    Numba's own pickling would import the user's modules, which a worker may not have.
    """
    if not is_jitted(value):
        return None
    signatures = [] if value._can_compile else value.nopython_signatures  # those it was given
    return rebuild_jitted, (value.py_func, value.targetoptions, value.locals, signatures)


def rebuild_jitted(
    function: Any, options: dict[str, Any], local_types: dict[str, Any], signatures: list[Any]
) -> Any:
    """Rebuild a helper that `reduce_jitted` pickled."""
    return numba.jit(signatures or None, locals=local_types, **options)(function)


def short_error_message(function: Any, error: Exception) -> str:
    """Reduce a Numba error to three lines: where it is, the user's line, and the cause."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    lines = (line.strip() for line in text.splitlines())
    cause = next((line for line in lines if line and not line.startswith("Failed in")), repr(error))
    file, line = function.__code__.co_filename, function.__code__.co_firstlineno
    if (location := getattr(error, "loc", None)) and location.filename == file:
        line = location.line
    elif match := re.search(rf'{re.escape(Path(file).name)}(?:", line | \()(\d+)', text):
        line = int(match[1])
    return (
        f"Numba cannot compile {function.__name__}, at {Path(file).name} line {line}:\n"
        f"    {linecache.getline(file, line).strip()}\n{cause[:200]}"
    )
