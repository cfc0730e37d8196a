"""The decorators that compile kernels, with every compile option in one place.

Fastmath is never used. Each operation therefore rounds the same way in any lane of a loop and in a
single call, so a cell's bits cannot depend on chunking. Where a fused multiply-add is faster, the
kernel asks for it explicitly with `simd.fma`.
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
    """Wrap a function so that it is compiled on first use and cached on disk."""
    dispatcher = numba.njit(**OPTIONS, **options)(function)
    dispatcher._cache = SourceCache(function, getattr(dispatcher, "_cache", None))
    return dispatcher


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return compile_cached(function, _nrt=True)  # left out, it would be inherited from the caller


def noalloc_kernel(function: Function) -> Function:
    """Compile a function that allocates no arrays, which spares it reference counting."""
    return compile_cached(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing and is always inlined into its callers.

    Inlining lets the compiler drop the work for outputs that were not requested.
    """
    return compile_cached(function, _nrt=False, forceinline=True)


def inner_kernel(function: Function) -> Function:
    """Compile an inlined function that only other kernels can call.

    Use this when an argument or the result, such as a pointer, has no Python equivalent.
    """
    return numba.njit(**OPTIONS, _nrt=False, forceinline=True, no_cpython_wrapper=True)(function)


def named_after(callee: Callable[..., Any]) -> Callable[[Function], Function]:
    """Return a decorator that names a closure after the kernel that it captures.

    Each such closure then has its own symbol and its own cache entry.
    """

    def rename(function: Function) -> Function:
        function.__qualname__ = f"{function.__name__}_of_{callee.__module__}.{callee.__qualname__}"
        return function

    return rename


def uncached(function: Function) -> Function:
    """Compile a function without the disk cache.

    Use this for code that calls a user's function, which the cache's hash does not cover.
    """
    return numba.njit(**OPTIONS, _nrt=True)(function)


def is_inlined(dispatcher: Any) -> bool:
    """Return whether a kernel is always inlined into its callers."""
    return bool(dispatcher.targetoptions.get("forceinline"))


def is_builtin_kernel(function: Callable[..., Any]) -> bool:
    """Return whether a function is part of `dvsweep.kernels`, so that its callers may be cached."""
    return (function.__module__ or "").startswith("dvsweep.kernels.")


def compile_solver_for(function: Callable[..., Any]) -> Callable[[Function], Function]:
    """Return a decorator that compiles a solver which calls `function`, perhaps a user's."""
    compile_it = noalloc_kernel if is_builtin_kernel(function) else uncached
    return lambda solver: compile_it(named_after(function)(solver))


def signature_of(arguments: Iterable[Any]) -> tuple[Any, ...]:
    """Return the Numba types of these arguments."""
    return tuple(map(numba.typeof, arguments))


def needs_compiling(dispatcher: Any, signature: Any) -> bool:
    """Return whether a cacheable kernel is neither loaded nor in the cache for this signature."""
    cache = getattr(dispatcher, "_cache", None)
    if not isinstance(cache, SourceCache) or signature in dispatcher.overloads:
        return False
    return not cache.holds(signature, dispatcher.targetctx)
