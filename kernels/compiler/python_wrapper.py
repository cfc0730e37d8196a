"""A wrapper for kernels that users call from Python as well as from their own kernels."""

import functools
import inspect
from collections.abc import Callable
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from .numba_compat import require_compiler

Result = TypeVar("Result")


class PublicKernel:
    """A kernel that converts its Python arguments to floats and tuples before running.

    Inside another kernel, Numba sees only the wrapped kernel.
    """

    def __init__(self, kernel: Any) -> None:
        functools.update_wrapper(self, kernel, updated=())
        self.kernel, self.signature = kernel, inspect.signature(kernel)
        self.casts = [
            CASTS.get(p.annotation, list_to_array) for p in self.signature.parameters.values()
        ]

    def __getattr__(self, name: str) -> Any:
        """Forward attributes to the kernel, including the `_numba_type_` that Numba looks for."""
        return getattr(self.kernel, name)

    def __get__(self, instance: Any, owner: Any = None) -> "PublicKernel":
        """Return self. Having this method makes help() treat the object as a function."""
        return self

    def __reduce__(self) -> Any:
        by_name = self.__module__.startswith("dvsweep.") and self.__qualname__ == self.__name__
        return self.__name__ if by_name else (PublicKernel, (self.kernel,))

    def __call__(self, *values: Any, **named: Any) -> Any:
        require_compiler()
        if named or len(values) != len(self.casts):
            values = self.signature.bind(*values, **named).args
        return self.kernel(*map(self.cast, self.signature.parameters, self.casts, values))

    def cast(self, name: str, convert: Callable[[Any], Any], value: Any) -> Any:
        """Convert one argument, or raise a ValueError that says what it should be."""
        try:
            return convert(value)
        except (TypeError, ValueError):
            form = "one number" if convert is float else "three numbers, such as [7000, 0, 0]"
            raise ValueError(f"{self.__name__}: {name} = {value!r} must be {form}") from None


def as_vector(value: Any) -> tuple[float, float, float]:
    x, y, z = value
    return float(x), float(y), float(z)


def list_to_array(value: Any) -> Any:
    """Convert a list to an array or a tuple, which Numba accepts, and leave anything else alone."""
    if not isinstance(value, list):
        return value
    return np.array(value) if all(isinstance(item, Real) for item in value) else tuple(value)


CASTS: dict[Any, Callable[[Any], Any]] = {float: float, tuple[float, ...]: as_vector}


def public(kernel: Callable[..., Result]) -> Callable[..., Result]:
    """Wrap a kernel so that it also accepts lists and keyword arguments from Python."""
    return PublicKernel(kernel)
