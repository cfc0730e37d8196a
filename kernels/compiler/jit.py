"""Every compile option, in one place.

There is no fastmath of any kind. Each operation then rounds the same way in any lane of a loop
and in a single call, so a cell's bits cannot depend on chunking. Where a fused
multiply-add pays, it is asked for by name: see `lanes.fma`.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numba

from .cache import SourceCache
from .deferred import Pipeline

Function = TypeVar("Function", bound=Callable[..., Any])

# error_model: a division by zero gives inf or NaN, with no branch to stop vectorisation.
OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": Pipeline,
}


def compile_cached(function: Function, **options: bool) -> Function:
    """Compile on first use, and keep the code on disk."""
    dispatcher = numba.njit(**OPTIONS, **options)(function)
    dispatcher._cache = SourceCache(function, getattr(dispatcher, "_cache", None))
    return dispatcher


def kernel(function: Function) -> Function:
    """A compiled function that may make arrays."""
    return compile_cached(function, _nrt=True)  # left out, it would be inherited from the caller


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those it is passed."""
    return compile_cached(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A lean kernel that is always inlined, so that unwanted outputs cost nothing."""
    return compile_cached(function, _nrt=False, forceinline=True)


def inner_kernel(function: Function) -> Function:
    """An inlined kernel that Python cannot call, as it takes or gives values Python cannot hold."""
    return numba.njit(**OPTIONS, _nrt=False, forceinline=True, no_cpython_wrapper=True)(function)


def specialized(callee: Callable[..., Any]) -> Callable[[Function], Function]:
    """Name a closure after the kernel it captures, to give it its own symbol and cache entry."""

    def rename(function: Function) -> Function:
        function.__qualname__ = f"{function.__name__}_of_{callee.__module__}.{callee.__qualname__}"
        return function

    return rename


def uncached(function: Function) -> Function:
    """Compile code that reaches a user's, which may change without any hash of ours changing."""
    return numba.njit(**OPTIONS, _nrt=True)(function)


def is_inlined(dispatcher: Any) -> bool:
    return bool(dispatcher.targetoptions.get("forceinline"))


def is_ours(function: Callable[..., Any]) -> bool:
    """Whether the sources' hash covers this function, so that its callers may be cached."""
    return (function.__module__ or "").startswith("dvsweep.kernels.")


def compiled_round(function: Callable[..., Any]) -> Callable[[Function], Function]:
    """Compile a solver that calls `function`, which may be a user's."""
    compile_it = lean_kernel if is_ours(function) else uncached
    return lambda solver: compile_it(specialized(function)(solver))


def signature_of(arguments: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, arguments))


def is_slow_to_load(dispatcher: Any, signature: Any) -> bool:
    """Whether this kernel belongs in the cache and is not there, so that it must be compiled."""
    cache = getattr(dispatcher, "_cache", None)
    if not isinstance(cache, SourceCache) or signature in dispatcher.overloads:
        return False
    return not cache.holds(signature, dispatcher.targetctx)
