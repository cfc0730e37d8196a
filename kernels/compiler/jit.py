"""The decorators that compile kernels, with every compile option in one place.

Fastmath is never used. Each operation therefore rounds the same way in any lane of a loop and in a
single call, so a cell's bits cannot depend on chunking. Where a fused multiply-add is faster, the
kernel asks for it explicitly with `simd.fma`.
"""

import functools
import inspect
import typing
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from . import deferred
from .cache.functions import SourceCache

Function = TypeVar("Function", bound=Callable[..., Any])

# error_model: a division by zero gives inf or NaN, with no branch to stop vectorisation.
OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class CachedDispatcher(CPUDispatcher):
    """A Numba dispatcher that keeps its code in dvsweep's cache."""

    is_deferred = False

    def __init__(self, function: Any, options: dict[str, Any], **pipeline: Any) -> None:
        super().__init__(function, targetoptions=OPTIONS | options, **pipeline)
        self._cache = SourceCache(function, getattr(self, "_cache", None), self.is_deferred)

    def compile(self, signature: Any, before_compiling: Callable[[], None] | None = None) -> Any:
        """Compile or load this signature, or wait for another process that is compiling it.

        `before_compiling` is called only in the one process that does the compiling.
        """
        if isinstance(signature, tuple) and signature in self.overloads:
            return self.overloads[signature].entry_point
        # In this order, no two processes can each hold a lock that the other is waiting for.
        with global_compiler_lock, self._cache.lock_if_missing(signature, self.targetctx):
            if before_compiling and needs_compiling(self, signature):
                before_compiling()
            return super().compile(signature)


class Callee(deferred.DeferredDispatcher, CachedDispatcher):
    """A kernel as other kernels call it. Python cannot call it."""

    is_deferred = True


class Kernel(CachedDispatcher):
    """A function that is compiled on first use, and cached on disk."""

    @functools.cached_property
    def callee(self) -> Any:
        """The dispatcher that other kernels call."""
        if not deferred.CAN_DEFER:  # Numba's internals have changed, so compile in the usual way
            return self
        options = self.targetoptions | {"no_cpython_wrapper": True}
        return Callee(self.py_func, options, pipeline_class=deferred.DeferredPipeline)

    @property
    def _numba_type_(self) -> Any:
        return numba.types.Dispatcher(self.callee)

    def __reduce__(self) -> Any:
        """Pickle the kernel by its name, as a function is."""
        return self.__qualname__


def compile_cached(function: Function, **options: bool) -> Function:
    """Return a function as a `Kernel`. To a type checker it is still that function."""
    pipeline = {"pipeline_class": deferred.KernelPipeline} if deferred.CAN_DEFER else {}
    compiled: Any = Kernel(function, options, **pipeline)
    return compiled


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
    return compile_cached(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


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
    return numba.jit(**OPTIONS, _nrt=True)(function)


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


def declared_type(annotation: Any) -> Any:
    """Return the Numba type of a parameter that is declared as a number or a tuple of numbers."""
    kind = annotation if hasattr(annotation, "_fields") else None
    fields = inspect.get_annotations(kind).values() if kind else typing.get_args(annotation)
    if not fields:
        return numba.int64 if annotation is int else numba.float64
    return numba.types.BaseTuple.from_types([*map(declared_type, fields)], kind)


def compile_as_callee(function: Any) -> None:
    """Compile a kernel as other kernels call it, for the types that it declares."""
    parameters = inspect.signature(function, eval_str=True).parameters.values()
    function.callee.compile(tuple(declared_type(each.annotation) for each in parameters))


def needs_compiling(dispatcher: Any, signature: Any) -> bool:
    """Return whether a cacheable kernel is neither loaded nor in the cache for this signature."""
    cache = getattr(dispatcher, "_cache", None)
    if not isinstance(cache, SourceCache) or signature in dispatcher.overloads:
        return False
    return not cache.holds(signature, dispatcher.targetctx)
