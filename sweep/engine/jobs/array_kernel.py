"""Running a kernel inside a problem's `prepare`, for operands that NumPy would compute slowly."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...inputs.declarations import NUMBER, Output
from ..kernel_call import Call, Kernel
from ..loops.compile import bound_loop
from ..spec import ProblemSpec
from .task import allocate


class ArrayKernel:
    """A kernel that can be called on arrays, and returns an array for each field of its result.

    It runs in lanes, over only the axes that its operands have. A cell that fails is NaN.
    """

    def __init__(self, name: str, kernel: Kernel) -> None:
        fields = inspect.signature(kernel, eval_str=True).return_annotation._fields
        outputs = [Output(field, NUMBER, field, True) for field in fields if field != "status"]
        self.kernel = kernel
        self.problem = ProblemSpec(name, "", [], outputs, lambda _: Call(), None)

    def __call__(self, **operands: Any) -> Mapping[str, np.ndarray]:
        call = Call(fast=self.kernel, **operands)
        shape = np.broadcast_shapes(*map(np.shape, call.arrays(self.kernel)))
        arrays = allocate(tuple(self.problem.outputs), shape)
        bound_loop(self.problem, call, self.kernel, arrays)(np.zeros(1, np.uint8))
        return arrays
