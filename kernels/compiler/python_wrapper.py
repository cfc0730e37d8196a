"""A kernel that users call from Python as well as from their own kernels."""

import functools
import inspect
from collections.abc import Callable
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from .numba_compat import require_compiler

Result = TypeVar("Result")


class PublicKernel:
    """To Numba it is the kernel itself. Python's arguments are made into what that takes."""

    def __init__(self, kernel: Any) -> None:
        functools.update_wrapper(self, kernel, updated=())
        self.kernel, self.signature = kernel, inspect.signature(kernel)
        self.casts = [CASTS.get(p.annotation, as_given) for p in self.signature.parameters.values()]

    def __getattr__(self, name: str) -> Any:
        """Among these is `_numba_type_`, by which Numba tells what an object is."""
        return getattr(self.kernel, name)

    def __get__(self, instance: Any, owner: Any = None) -> "PublicKernel":
        """With this, help() takes it for a function."""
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
        try:
            return convert(value)
        except (TypeError, ValueError):
            form = "one number" if convert is float else "three numbers, such as [7000, 0, 0]"
            raise ValueError(f"{self.__name__}: {name} = {value!r} must be {form}") from None


def as_vector(value: Any) -> tuple[float, float, float]:
    x, y, z = value
    return float(x), float(y), float(z)


def as_given(value: Any) -> Any:
    """Numba takes a list only if its items are of one type, and is dropping even that."""
    if not isinstance(value, list):
        return value
    return np.array(value) if all(isinstance(item, Real) for item in value) else tuple(value)


CASTS: dict[Any, Callable[[Any], Any]] = {float: float, tuple[float, ...]: as_vector}


def public(kernel: Callable[..., Result]) -> Callable[..., Result]:
    return PublicKernel(kernel)
