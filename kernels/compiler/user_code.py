"""A user's function of floats, compiled, with what Numba makes of it put in plain terms."""

import linecache
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numba
from numba.extending import is_jitted

from .jit import is_ours, uncached
from .simd_types import CAN_FUSE, LANES

REAL = (numba.types.Float, numba.types.Integer, numba.types.Boolean)


class CompileError(Exception):
    """Its text is the user's line, and the first thing wrong with it."""


class Compiled(NamedTuple):
    function: Callable[..., Any]
    returns: str  # the type of its result, in Numba's words
    is_tuple: bool
    numbers: int  # how many it returns; 0 if it returns anything else


def compile_for_floats(function: Any, count: int) -> Compiled:
    compiled = uncached(function)
    try:
        compiled.compile((numba.float64,) * count)
    except Exception as error:  # Numba's errors have no one base class
        raise CompileError(shortened(function, error)) from None
    returned = compiled.nopython_signatures[0].return_type
    is_tuple = isinstance(returned, numba.types.BaseTuple)
    kinds = list(returned) if is_tuple else [returned]
    all_real = all(isinstance(kind, REAL) for kind in kinds)
    return Compiled(compiled, str(returned), is_tuple, len(kinds) if all_real else 0)


def takes_lanes(cell: Any, count: int, reached: Iterable[Any]) -> bool:
    """Whether this function of a tuple of floats compiles for lanes: an `if` on one does not."""
    if not CAN_FUSE:  # sin and exp would lose digits of a large argument
        return False
    helpers = (value for value in reached if is_jitted(value) and not is_ours(value))
    if any(helper.stats.cache_path for helper in helpers):
        return False  # our code would be kept in the user's cache, and outlive this release
    try:
        cell.compile((numba.types.UniTuple(LANES, count),))
    except Exception:  # Numba's errors have no one base class
        return False
    return True


def recipe_of(value: Any) -> tuple[Any, ...] | None:
    """How to make a compiled helper again. Numba's own way would import the user's modules."""
    if not is_jitted(value):
        return None
    signatures = [] if value._can_compile else value.nopython_signatures  # those it was given
    return jitted, (value.py_func, value.targetoptions, value.locals, signatures)


def jitted(
    function: Any, options: dict[str, Any], local_types: dict[str, Any], signatures: list[Any]
) -> Any:
    return numba.jit(signatures or None, locals=local_types, **options)(function)


def shortened(function: Any, error: Exception) -> str:
    """Numba's page of text, cut down to three lines."""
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
