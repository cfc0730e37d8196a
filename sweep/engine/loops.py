"""The compiled loop that runs a kernel over a chunk, written out for its number of arguments.

A vectorised loop is written for just the outputs that are wanted, so that the compiler drops the
work behind the others. A scalar loop serves every choice of outputs, as it is slow to compile.
"""

import hashlib
import logging
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from dvsweep.kernels import status
from dvsweep.kernels.compiler import jit
from dvsweep.kernels.compiler.intrinsics import floats_at, interleave
from dvsweep.kernels.numerics.elementary import wrapped_degrees

from ..inputs.declarations import ANGLE, SIGNED_ANGLE
from . import blocks
from .model import Call, Kernel, Model

log = logging.getLogger("dvsweep")

FRAME = """
def loop(layout, shape, targets, statuses, halt):
    for start in range(0, statuses.size, BLOCK):
        length = min(BLOCK, statuses.size - start)
        advance(layout, shape, start, length)
        {pointers}
        codes = statuses[start:]
        {body}
"""
VECTOR_BODY = """if halt[0]:
            return
        suspect = False
        for i in range(length):
            code, values = kernel({arguments})
            {convert}
            codes[i], suspect = code, suspect | {any_nan}
            {store}
            interleave(2)
        for i in range(length if suspect else 0):
            {reload}
            codes[i] = NOT_CONVERGED if (codes[i] == OK) & ({any_nan}) else codes[i]"""
SCALAR_BODY = """for i in range(length):
            if halt[0]:
                return
            if codes[i] != NOT_COMPUTED:
                continue
            code, values = kernel({arguments})
            {convert}
            codes[i] = NOT_CONVERGED if (code == OK) & ({any_nan}) else code
            {store}"""
NAMESPACE = {
    "__name__": __name__,
    "BLOCK": blocks.BLOCK,
    "advance": blocks.advance,
    "floats_at": floats_at,
    "interleave": interleave,
    "wrapped_degrees": wrapped_degrees,
    "math": math,
    **{name: getattr(status, name) for name in ("OK", "NOT_COMPUTED", "NOT_CONVERGED")},
}
CONVERSIONS = {ANGLE: "wrapped_degrees({})", SIGNED_ANGLE: "math.degrees({})"}
SIGNATURE = "void(int64[:, ::1], int64[::1], int64[::1], uint8[::1], uint8[::1])"

loops: dict[Any, Callable[..., None]] = {}
announced: set[str] = set()
building = threading.Lock()


def loop_source(model: Model, operands: int, wanted: Sequence[str] | None) -> str:
    """The vectorised loop for the `wanted` outputs, or for None the scalar loop."""
    kinds = {k: out.kind for k, out in enumerate(model.outputs.values())}
    chosen = [k for k, name in enumerate(model.outputs) if wanted is None or name in wanted]
    pointers = [f"a{j} = floats_at(layout[{j}, {blocks.CURRENT}])" for j in range(operands)]
    pointers += [f"out{k} = floats_at(targets[{k}] + 8 * start)" for k in chosen]
    values = {k: CONVERSIONS.get(kinds[k], "{}").format(f"values[{k}]") for k in chosen}
    guard = "if targets[{}]: " if wanted is None else ""
    stores = [f"{guard.format(k)}out{k}[i] = v{k}" for k in chosen]
    body = (SCALAR_BODY if wanted is None else VECTOR_BODY).format(
        arguments=", ".join(f"a{j}[i]" for j in range(operands)),
        convert="; ".join(f"v{k} = {value}" for k, value in values.items()),
        reload="; ".join(f"v{k} = out{k}[i]" for k in chosen),
        any_nan=" | ".join(["False", *(f"math.isnan(v{k})" for k in chosen)]),
        store="\n            ".join(stores),
    )
    return FRAME.format(pointers="; ".join(pointers), body=body)


def build_loop(model: Model, kernel: Kernel, source: str, cached: bool) -> Callable[..., None]:
    namespace: dict[str, Any] = {**NAMESPACE, "kernel": kernel}
    exec(compile(source, __file__, "exec"), namespace)
    loop = namespace["loop"]
    loop.__name__ += "_" + hashlib.sha256(source.encode()).hexdigest()[:12]
    loop = jit.specialized(kernel)(loop)
    dispatcher: Any = jit.compile_cached(loop, _nrt=False) if cached else jit.uncached(loop)
    if cached and model.name not in announced and not jit.is_on_disk(dispatcher, SIGNATURE):
        announced.add(model.name)
        log.warning("dvsweep: compiling %s; later runs will reuse the code", model.name)
    dispatcher.compile(SIGNATURE)
    return dispatcher


def find_loop(model: Model, call: Call, wanted: tuple[str, ...] | None) -> Callable[..., None]:
    kernel = call.kernel if wanted is None else call.fast
    assert kernel is not None
    key = (model.name, kernel, wanted)
    with building:
        if key not in loops:
            source = loop_source(model, len(call.operands), wanted)
            loops[key] = build_loop(model, kernel, source, call.cached)
        return loops[key]


def run_loop(
    model: Model, call: Call, fast: bool, arrays: Mapping[str, np.ndarray], halt: np.ndarray
) -> None:
    """Fill `arrays`, which are C-ordered and include `status`. Setting `halt[0]` ends it early."""
    statuses = arrays["status"]
    shape = statuses.shape or (1,)
    operands = [np.asarray(operand, dtype=float, order="C") for operand in call.operands]
    layout, _buffers = blocks.lay_out(operands, shape)
    targets = [arrays[name].ctypes.data if name in arrays else 0 for name in model.outputs]
    wanted = tuple(name for name in model.outputs if name in arrays) if fast else None
    tables = (np.array(table, dtype=np.int64) for table in (layout, shape, targets))
    find_loop(model, call, wanted)(*tables, statuses.reshape(-1), halt)
