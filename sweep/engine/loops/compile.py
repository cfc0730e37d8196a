"""Compiling a kernel's loop, and running it over a chunk."""

import inspect
import logging
import threading
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dvsweep.kernels.compiler import jit

from ..interrupt import interruptibly
from ..kernel_call import Call, Kernel, parameters, structure_of
from ..spec import Model
from . import operand_blocks
from .source import LoopText

log = logging.getLogger("dvsweep")

SIGNATURE = "void(int64[:, ::1], int64[::1], int64[::1], uint8[::1], uint8[::1], uint8[::1])"

Loop = Callable[..., None]

loops: dict[Any, Loop] = {}
announced: set[str] = set()
building = threading.Lock()


def check_result(model: Model, kernel: Kernel) -> None:
    returned = inspect.signature(kernel, eval_str=True).return_annotation
    if not hasattr(returned, "_fields"):
        raise TypeError(f"annotate {kernel.__name__} with the named tuple that it returns")
    if missing := {"status", *map(model.field, model.outputs)} - set(returned._fields):
        raise TypeError(f"{returned.__name__}, from {kernel.__name__}, lacks {sorted(missing)}")


def compile_for(model: Model, function: Any, signature: Any) -> None:
    if model.name not in announced and jit.needs_compiling(function, signature):
        announced.add(model.name)
        log.warning("dvsweep: compiling %s; later runs will reuse the code", model.name)
    function.compile(signature)


def build_loop(model: Model, call: Call, kernel: Kernel) -> Loop:
    check_result(model, kernel)
    text = LoopText(model, call, kernel)
    namespace: dict[str, Any] = {"__name__": __name__, **text.names}
    exec(compile(text.source, __file__, "exec"), namespace)
    loop = namespace["loop"]
    loop.__name__ += "_" + text.digest
    # A scalar kernel may return its burns as an array, which the loop must free.
    cached = jit.noalloc_kernel if text.in_lanes else jit.kernel
    loop = (cached if jit.is_builtin_kernel(kernel) else jit.uncached)(
        jit.named_after(kernel)(loop)
    )
    compile_for(model, loop, SIGNATURE)
    return loop


def find_loop(model: Model, call: Call, kernel: Kernel) -> Loop:
    def build() -> Loop:
        with building:
            if key not in loops:
                loops[key] = build_loop(model, call, kernel)
            return loops[key]

    # The key must hold everything that the loop's source depends on.
    structure = [structure_of(call.operands[name]) for name in parameters(kernel)]
    key = (model.name, *model.outputs, kernel, kernel is call.fast, *structure)
    is_main = threading.current_thread() is threading.main_thread()
    return loops[key] if key in loops else interruptibly(build) if is_main else build()


def bound_loop(
    model: Model, call: Call, kernel: Kernel, arrays: Mapping[str, np.ndarray]
) -> Callable[[np.ndarray], None]:
    """The compiled loop, ready to fill `arrays`, which are C-ordered and include `status`.

    It takes `halt`: setting `halt[0]` ends it early.
    """
    loop, statuses = find_loop(model, call, kernel), arrays["status"]

    def run(halt: np.ndarray) -> None:
        shape, operands = statuses.shape or (1,), call.arrays(kernel)
        if statuses.ndim:
            operands = [np.asarray(array, dtype=float, order="C") for array in operands]
        layout, _buffers = (
            operand_blocks.lay_out(operands, shape)
            if statuses.ndim
            else operand_blocks.lay_out_one_case(operands)
        )
        targets = [arrays[name].ctypes.data if name in arrays else 0 for name in model.outputs]
        scratch = np.empty((len(targets), operand_blocks.BLOCK))
        targets.append(scratch.ctypes.data)
        tables = (np.asarray(table, dtype=np.int64) for table in (layout, shape, targets))
        loop(*tables, statuses.reshape(-1), np.empty(operand_blocks.BLOCK, np.uint8), halt)

    return run
