"""Compilation of a trace into a routine of machine code.

A routine reads and writes the rows of one matrix, and works on up to LANES columns at once. Kernels
call it by its address. One compiled search can therefore use any model, and a model is compiled
only when a cell needs it.
"""

import functools
import hashlib
import itertools
from collections.abc import Callable
from typing import Any

from .cache.files import cache_folder, read_entry, write_entry
from .cache.locks import compiling_alone
from .numba_compat import incompatibility_message
from .simd_types import DOUBLE, FEATURES, REGISTER, call_llvm
from .tracing import Trace, Traced

try:
    from llvmlite import binding, ir
    from numba import config, types
    from numba.core.compiler_lock import global_compiler_lock
    from numba.extending import intrinsic
except ImportError as error:
    raise ImportError(incompatibility_message(error)) from error

LANES = 8  # the same on every processor, so that a search takes the same steps on each
PARTS = LANES // REGISTER
VECTOR = ir.VectorType(DOUBLE, REGISTER)
ROUTINE = ir.FunctionType(ir.VoidType(), [DOUBLE.as_pointer()])
CPU = config.CPU_NAME or binding.get_host_cpu_name()

addresses: dict[str, int] = {}


def needed_steps(trace: Trace) -> list[Traced]:
    """Return the steps of a trace that contribute to a stored value, in order."""
    needed = {step for step in trace.steps if step.operation == "store"}
    for step in reversed(trace.steps):
        if step in needed:
            needed.update(step.operands)
    return [step for step in trace.steps if step in needed]


def emit_step(builder: Any, operation: str, operands: list[Any]) -> Any:
    """Emit the LLVM instruction for one step of a trace."""
    if operation == "load":
        return builder.load(*operands, align=8 * REGISTER)
    if operation == "store":
        return builder.store(*operands[::-1], align=8 * REGISTER)
    if operation == "<":
        return builder.fcmp_ordered("<", *operands)
    if operation in ("sqrt", "fabs"):
        return call_llvm(builder, operation, *operands)
    # Fusing is safe here, where every cell runs this one copy of the code.
    flags = {"flags": ["contract"]} if operation in ("fadd", "fmul", "fneg") else {}
    return getattr(builder, operation)(*operands, **flags)


def module_of(trace: Trace, name: str, registers: int) -> Any:
    """Return an LLVM module whose one function runs the trace on this many registers."""
    module, parts = ir.Module(), range(registers)
    module.triple, function = binding.get_process_triple(), ir.Function(module, ROUTINE, name)
    function.attributes.alignstack = 8 * REGISTER  # or spilt registers would straddle cache lines
    builder = ir.IRBuilder(function.append_basic_block())
    memory = builder.bitcast(function.args[0], VECTOR.as_pointer())
    made: list[dict[Traced, Any]] = [{} for _ in parts]
    for step, part in itertools.product(needed_steps(trace), parts):
        operands = [
            made[part].get(each) or VECTOR([float(each)] * REGISTER) for each in step.operands
        ]
        if step.operation in ("load", "store"):
            operands[0] = builder.gep(memory, [ir.IntType(32)(step.operands[0] * PARTS + part)])
        made[part][step] = emit_step(builder, step.operation, operands)
    builder.ret_void()
    # Otherwise LLVM turns a conditional update into a masked store, which is very slow on AMD.
    return binding.parse_assembly(str(module).replace(" store ", " store volatile "))


def new_machine() -> Any:
    """Return an LLVM target machine for the processor that Numba compiles for."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(CPU, ",".join(FEATURES), jit=True)


@functools.cache
def engine() -> Any:
    """Return the execution engine that holds every loaded routine."""
    return binding.create_mcjit_compiler(binding.parse_assembly(""), new_machine())


def machine_code(symbol: str, write: Callable[[Trace], None], registers: int) -> bytes:
    """Return a routine as an object file, from the cache if it is there."""
    if code := read_entry(path := cache_folder() / symbol):
        return code
    with compiling_alone(path, "a model for the optimiser"):
        if not (code := read_entry(path)):
            write(trace := Trace())
            write_entry(
                path, code := new_machine().emit_object(module_of(trace, symbol, registers))
            )
    return code


def compile_routine(name: str, write: Callable[[Trace], None], registers: int) -> int:
    """Return the address of a routine, compiling it or loading it from the cache if necessary.

    `write` is called with a new trace, and records the routine by reading and writing its rows.
    `name` must be unique to that routine. It works on as many columns as fit in `registers`
    registers.
    """
    name = f"{name} in {registers}"
    with global_compiler_lock:
        if name not in addresses:
            symbol = "routine_" + hashlib.sha256(f"{name}{CPU}{FEATURES}".encode()).hexdigest()[:24]
            code = machine_code(symbol, write, registers)
            engine().add_object_file(binding.ObjectFileRef.from_data(code))
            engine().finalize_object()
            addresses[name] = engine().get_function_address(symbol)
        return addresses[name]


@intrinsic
def run_routine(_: Any, address: Any, matrix: Any, column: Any) -> Any:
    """Run the routine at an address on a matrix, starting at this column.

    The matrix must be C-ordered and aligned to a cache line.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.gep(context.make_array(matrix)(context, builder, args[1]).data, [args[2]])
        builder.call(builder.inttoptr(args[0], ROUTINE.as_pointer()), [first])
        return context.get_dummy_value()

    return types.none(types.int64, matrix, types.int64), emit
