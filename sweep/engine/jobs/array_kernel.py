"""Running a kernel on arrays, for operands and derived outputs that NumPy would compute slowly."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dvsweep.kernels.status import MISSING_INPUT, NOT_COMPUTED

from ...inputs.declarations import NUMBER, Output
from ..kernel_call import Call, Kernel
from ..loops.compile import bound_loop
from ..spec import ProblemSpec
from .task import allocate


class ArrayKernel:
    """A kernel that can be called on arrays, and returns an array for each field of its result.

    It runs over only the axes that its operands have. A cell that fails is NaN. If `outputs` are
    given, it returns just those, with their angles in degrees.
    """

    def __init__(self, name: str, kernel: Kernel, outputs: Sequence[Output] = ()) -> None:
        fields = inspect.signature(kernel, eval_str=True).return_annotation._fields
        outputs = outputs or [Output(f, NUMBER, f, True) for f in fields if f != "status"]
        self.kernel = kernel
        self.problem = ProblemSpec(name, "", [], outputs, lambda _: Call(), None)

    def __call__(self, **operands: Any) -> Mapping[str, np.ndarray]:
        """Run the kernel in lanes, in every cell."""
        call = Call(fast=self.kernel, **operands)
        shape = np.broadcast_shapes(*map(np.shape, call.arrays(self.kernel)))
        arrays = allocate(tuple(self.problem.outputs), shape)
        bound_loop(self.problem, call, self.kernel, arrays)(np.zeros(1, np.uint8))
        return arrays

    def where(self, wanted: np.ndarray, halt: np.ndarray, **operands: Any) -> Mapping[str, Any]:
        """Run the kernel one cell at a time, in only the `wanted` cells. The rest are undefined."""
        arrays = allocate(tuple(self.problem.outputs), wanted.shape)
        arrays["status"][...] = np.where(wanted, NOT_COMPUTED, MISSING_INPUT)
        bound_loop(self.problem, Call(self.kernel, **operands), self.kernel, arrays)(halt)
        return arrays
