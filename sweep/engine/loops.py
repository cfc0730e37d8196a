"""Compiling a kernel's loop, and running it over a chunk."""

import hashlib
import inspect
import logging
import threading
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dvsweep.kernels.compiler import jit

from . import blocks
from .call import Call, Kernel
from .loop_text import LoopText
from .model import Model

log = logging.getLogger("dvsweep")

SIGNATURE = "void(int64[:, ::1], int64[::1], int64[::1], uint8[::1], uint8[::1])"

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
    if model.name not in announced and jit.is_slow_to_load(function, signature):
        announced.add(model.name)
        log.warning("dvsweep: compiling %s; later runs will reuse the code", model.name)
    function.compile(signature)


def build_loop(model: Model, call: Call, kernel: Kernel, wanted: tuple[str, ...] | None) -> Loop:
    check_result(model, kernel)
    text = LoopText(model, call, kernel, wanted)
    namespace: dict[str, Any] = {"__name__": __name__, **text.names}
    exec(compile(text.source, __file__, "exec"), namespace)
    loop = namespace["loop"]
    loop.__name__ += "_" + hashlib.sha256(text.source.encode()).hexdigest()[:12]
    # A scalar kernel may return its burns as an array, which the loop must free.
    cached = jit.kernel if wanted is None else jit.lean_kernel
    loop = (cached if jit.is_ours(kernel) else jit.uncached)(jit.specialized(kernel)(loop))
    compile_for(model, loop, SIGNATURE)
    return loop


def find_loop(model: Model, call: Call, kernel: Kernel, wanted: tuple[str, ...] | None) -> Loop:
    key = (model.name, kernel, wanted)
    with building:
        if key not in loops:
            loops[key] = build_loop(model, call, kernel, wanted)
        return loops[key]


def bound_loop(
    model: Model, call: Call, kernel: Kernel, arrays: Mapping[str, np.ndarray]
) -> Callable[[np.ndarray], None]:
    """The compiled loop, ready to fill `arrays`, which are C-ordered and include `status`.

    It takes `halt`: setting `halt[0]` ends it early.
    """
    wanted = tuple(n for n in model.outputs if n in arrays) if kernel is call.fast else None
    loop, statuses = find_loop(model, call, kernel, wanted), arrays["status"]

    def run(halt: np.ndarray) -> None:
        shape = statuses.shape or (1,)
        operands = [np.asarray(array, dtype=float, order="C") for array in call.arrays(kernel)]
        layout, _buffers = blocks.lay_out(operands, shape)
        targets = [arrays[name].ctypes.data if name in arrays else 0 for name in model.outputs]
        tables = (np.array(table, dtype=np.int64) for table in (layout, shape, targets))
        loop(*tables, statuses.reshape(-1), halt)

    return run
