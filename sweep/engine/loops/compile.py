"""Compiling a kernel's loop, and running it over a chunk."""

import logging
import threading
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from dvsweep.kernels.compiler import jit
from dvsweep.kernels.compiler.background import compile_in_background

from ..interrupt import run_interruptibly
from ..kernel_call import Call, Kernel, parameters, result_paths, structure_of
from ..spec import ProblemSpec
from . import operand_blocks
from .source import LoopSource, tiers_of

log = logging.getLogger("dvsweep")

SIGNATURE = "void(int64[:, ::1], int64[::1], int64[::1], uint8[::1], uint8[::1], uint8[::1])"

Loop = Callable[..., None]

loops: dict[Any, Loop] = {}
announced: set[str] = set()
building = threading.Lock()


def check_result(problem: ProblemSpec, kernel: Kernel) -> None:
    """Raise unless a kernel's result has a field for `status` and for every output."""
    if (
        missing := {"status", *map(problem.field, problem.kernel_outputs)}
        - result_paths(kernel).keys()
    ):
        raise TypeError(f"the result of {kernel.__name__} lacks {sorted(missing)}")


def compile_for(problem: ProblemSpec, call: Call, function: Any, signature: Any) -> None:
    """Compile a function, and tell the user once for each problem if that will take time."""
    if not jit.needs_compiling(function, signature):
        function.compile(signature)
        return
    if problem.name not in announced:
        announced.add(problem.name)
        log.warning("dvsweep: compiling %s; later runs will reuse the code", problem.name)
    function.compile(signature, lambda: compile_in_background(call.background_tasks()))


def build_loop(problem: ProblemSpec, call: Call, kernel: Kernel, tier: tuple[str, ...]) -> Loop:
    """Generate the source of a kernel's loop, and compile it or load it from the cache."""
    check_result(problem, kernel)
    text = LoopSource(problem, call, kernel, tier)
    namespace: dict[str, Any] = {"__name__": __name__, **text.names}
    exec(compile(text.source, __file__, "exec"), namespace)
    loop = namespace["loop"]
    loop.__name__ += "_" + text.digest
    # A scalar kernel may return its burns as an array, which the loop must free.
    cached = jit.noalloc_kernel if text.in_lanes else jit.kernel
    loop = (cached if jit.is_builtin_kernel(kernel) else jit.uncached)(
        jit.named_after(kernel)(loop)
    )
    compile_for(problem, call, loop, SIGNATURE)
    return loop


def find_loop(problem: ProblemSpec, call: Call, kernel: Kernel, wanted: Collection[str]) -> Loop:
    """Return a compiled loop that gives the `wanted` outputs, building it only once."""
    needed = problem.kernel_outputs.keys() & wanted
    tier = next(tier for tier in tiers_of(problem, call, kernel) if needed.issubset(tier))

    def build() -> Loop:
        with building:
            if key not in loops:
                loops[key] = build_loop(problem, call, kernel, tier)
            return loops[key]

    # The key must hold everything that the loop's source depends on.
    structure = [structure_of(call.operands[name]) for name in parameters(kernel)]
    key = (problem.name, *problem.kernel_outputs, tier, kernel, kernel is call.fast, *structure)
    is_main = threading.current_thread() is threading.main_thread()
    return loops[key] if key in loops else run_interruptibly(build) if is_main else build()


def bound_loop(
    problem: ProblemSpec, call: Call, kernel: Kernel, arrays: Mapping[str, np.ndarray]
) -> Callable[[np.ndarray], None]:
    """Return a function that runs the kernel's loop to fill `arrays`.

    The arrays must be C-ordered and include `status`. The function takes `halt`, and stops early if
    `halt[0]` is set.
    """
    loop, statuses = find_loop(problem, call, kernel, arrays), arrays["status"]

    def run(halt: np.ndarray) -> None:
        shape, operands = statuses.shape or (1,), call.arrays(kernel)
        if statuses.ndim:
            operands = [np.asarray(array, dtype=float, order="C") for array in operands]
        layout, _buffers = (
            operand_blocks.lay_out(operands, shape)
            if statuses.ndim
            else operand_blocks.lay_out_one_case(operands)
        )
        addresses = [
            arrays[name].ctypes.data if name in arrays else 0 for name in problem.kernel_outputs
        ]
        scratch = np.empty((len(addresses), operand_blocks.BLOCK))
        addresses.append(scratch.ctypes.data)
        tables = (np.asarray(table, dtype=np.int64) for table in (layout, shape, addresses))
        loop(*tables, statuses.reshape(-1), np.empty(operand_blocks.BLOCK, np.uint8), halt)

    return run
