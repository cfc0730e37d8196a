"""Every compile option, in one place.

There is no fastmath of any kind. Each operation then rounds the same way in a vectorised loop, in
its scalar remainder and in a single call, so a cell's bits cannot depend on chunking. Where a fused
multiply-add pays, it is asked for by name: see `intrinsics.fma`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from .cache import SourceCache

Function = TypeVar("Function", bound=Callable[..., Any])

# error_model: a division by zero gives inf or NaN, with no branch to stop vectorisation.
OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compile_cached(function: Function, **options: bool) -> Function:
    """Compile on first use, and keep the code on disk."""
    dispatcher = numba.njit(**OPTIONS, **options)(function)
    dispatcher._cache = SourceCache(function)
    return dispatcher


def kernel(function: Function) -> Function:
    """A compiled function that may make arrays."""
    return compile_cached(function, _nrt=True)  # left out, it would be inherited from the caller


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those it is passed."""
    return compile_cached(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A lean kernel that is always inlined, as the callees of a vectorised loop must be."""
    return compile_cached(function, _nrt=False, forceinline=True)


def specialized(callee: Callable[..., Any]) -> Callable[[Function], Function]:
    """Name a closure after the kernel it captures, to give it its own symbol and cache entry."""

    def rename(function: Function) -> Function:
        function.__qualname__ = f"{function.__name__}_of_{callee.__module__}.{callee.__qualname__}"
        return function

    return rename


def uncached(function: Function) -> Function:
    """Compile code that reaches a user's, which may change without any hash of ours changing."""
    return numba.njit(**OPTIONS, _nrt=True)(function)


def is_on_disk(dispatcher: Any, signature: str) -> bool:
    """Whether the cache holds this kernel, so that asking for it will not compile."""
    return dispatcher._cache.path(signature, dispatcher.targetctx.codegen()).exists()


def inner_kernel(function: Function) -> Function:
    """An inlined kernel that Python cannot call, as it takes or gives values Python cannot hold."""
    return numba.njit(**OPTIONS, _nrt=False, forceinline=True, no_cpython_wrapper=True)(function)
