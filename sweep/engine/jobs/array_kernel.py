"""A kernel that a problem runs while it prepares a chunk, for operands that NumPy makes slowly."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...inputs.declarations import NUMBER, Output
from ..kernel_call import Call, Kernel
from ..loops.compile import bound_loop
from ..spec import Model
from .task import allocate


class Stage:
    """It runs in lanes, over just the axes that its operands have. A cell that it fails is NaN."""

    def __init__(self, name: str, kernel: Kernel) -> None:
        fields = inspect.signature(kernel, eval_str=True).return_annotation._fields
        outputs = [Output(field, NUMBER, field, True) for field in fields if field != "status"]
        self.kernel = kernel
        self.model = Model(name, "", [], outputs, lambda _: Call(), None)

    def __call__(self, **operands: Any) -> Mapping[str, np.ndarray]:
        call = Call(fast=self.kernel, **operands)
        shape = np.broadcast_shapes(*map(np.shape, call.arrays(self.kernel)))
        arrays = allocate(tuple(self.model.outputs), shape)
        bound_loop(self.model, call, self.kernel, arrays)(np.zeros(1, np.uint8))
        return arrays
