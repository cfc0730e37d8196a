"""The Numba types `Lanes` (WIDTH floats) and `Mask` (WIDTH truth values), and their operators.

`simd` explains how kernels use them. A value occupies PARTS vector registers, so that the processor
can work on one register while it waits for a result in another. The vector instructions are emitted
explicitly, because LLVM's automatic vectoriser gives up on any inner loop.
"""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any

from .numba_compat import incompatibility_message

try:
    from llvmlite import binding, ir
    from numba import config, types
    from numba.core import cgutils
    from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable
except ImportError as error:
    raise ImportError(incompatibility_message(error)) from error


def target_features() -> list[str]:
    """Return the instruction sets of the processor that Numba compiles for."""
    chosen = config.CPU_FEATURES
    return (binding.get_host_cpu_features().flatten() if chosen is None else chosen).split(",")


FEATURES = target_features()
REGISTER = 8 if "+avx512f" in FEATURES else 4 if "+avx" in FEATURES else 2  # floats in one
CAN_FUSE = "+fma" in FEATURES or not binding.get_process_triple().startswith("x86")
PARTS = 2 if REGISTER == 8 else 4
WIDTH = REGISTER * PARTS
DOUBLE = ir.DoubleType()
# AVX has no mask registers, and LLVM packs and unpacks a vector of bits each time it is used.
TRUTH = ir.IntType(64 if REGISTER == 4 else 1)


class LaneType(types.Type):
    """The type of lanes or of a mask. A scalar combined with one is copied to every lane."""

    def __init__(self, name: str, scalar: Any) -> None:
        super().__init__(f"{name}{WIDTH}")
        self.scalar = scalar

    def admits(self, other: Any) -> bool:
        """Return whether a value of the type `other` can be converted to this type."""
        plain = (types.Boolean,) if self == MASK else (types.Boolean, types.Integer, types.Float)
        return other == self or isinstance(other, plain)

    def unify(self, context: Any, other: Any) -> Any:
        return self if self.admits(other) else None


LANES, MASK = LaneType("Lanes", types.float64), LaneType("Mask", types.boolean)


def machine_type(kind: LaneType) -> Any:
    """Return the LLVM type that holds lanes or a mask."""
    return ir.ArrayType(ir.VectorType(TRUTH if kind == MASK else DOUBLE, REGISTER), PARTS)


@register_model(LaneType)
class LaneModel(models.PrimitiveModel):
    """Numba's data model for a `LaneType`, which tells it how values are stored."""

    def __init__(self, manager: Any, kind: LaneType) -> None:
        super().__init__(manager, kind, machine_type(kind))


def splat(builder: Any, value: Any, lanes: int = REGISTER) -> Any:
    """Emit a vector with `value` in every lane."""
    empty = ir.Constant(ir.VectorType(value.type, lanes), None)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), lanes)(None))


def parts_of(context: Any, builder: Any, value: Any, kind: Any, wanted: LaneType) -> list[Any]:
    """Emit the PARTS registers of a value, first copying it to every lane if it is a scalar."""
    if isinstance(kind, LaneType):
        return [builder.extract_value(value, part) for part in range(PARTS)]
    value = context.cast(builder, value, kind, wanted.scalar)
    return [splat(builder, builder.sext(value, TRUTH) if wanted == MASK else value)] * PARTS


def as_bits(builder: Any, mask: Any) -> Any:
    """Emit one register of a mask as a vector of single bits."""
    return mask if TRUTH.width == 1 else builder.icmp_signed("<", mask, mask.type(None))


def interleave_barrier(builder: Any, parts: list[Any]) -> list[Any]:
    """Emit an empty instruction that takes all of these registers and returns them unchanged.

    This makes LLVM compute all parts up to this point before it goes on with any. Otherwise, to use
    fewer registers, it would finish one part's whole calculation before starting the next.
    """
    if REGISTER == 2:
        return parts
    shape = ir.FunctionType(ir.LiteralStructType([p.type for p in parts]), [p.type for p in parts])
    registers = ",".join(["=v"] * len(parts) + [str(number) for number in range(len(parts))])
    joined = builder.call(ir.InlineAsm(shape, "", registers), parts, attrs=("readnone", "nounwind"))
    # This lets LLVM merge, move or drop the call. llvmlite does not list the attribute.
    set.add(joined.attributes, "willreturn")
    return [builder.extract_value(joined, number) for number in range(len(parts))]


def call_llvm(builder: Any, name: str, *operands: Any) -> Any:
    """Emit a call to one of LLVM's built-in functions of floats or of vectors."""
    kind = operands[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
    shape = ir.FunctionType(kind, [kind] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.{suffix}")
    return builder.call(function, operands)


def lanewise(
    rule: Callable[..., Any], takes: LaneType = LANES, in_step: bool = False
) -> Callable[..., Any]:
    """Return a code generator that applies `rule(builder, *operands)` to each register.

    Scalar operands get the rule once. With `in_step`, an `interleave_barrier` follows it.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Sequence[Any]) -> Any:
        typed = list(zip(args, signature.args, strict=True))
        if not isinstance(signature.return_type, LaneType):
            return rule(builder, *(context.cast(builder, *pair, takes.scalar) for pair in typed))
        operands = [parts_of(context, builder, *pair, takes) for pair in typed]
        results = [rule(builder, *parts) for parts in zip(*operands, strict=True)]
        if takes == LANES and signature.return_type == MASK and TRUTH.width > 1:
            wide = machine_type(MASK).element
            results = interleave_barrier(builder, [builder.sext(bits, wide) for bits in results])
        return cgutils.pack_array(
            builder, interleave_barrier(builder, results) if in_step else results
        )

    return emit


@lower_cast(types.Number, LaneType)
@lower_cast(types.Boolean, LaneType)
def widen(context: Any, builder: Any, kind: Any, wanted: LaneType, value: Any) -> Any:
    """Emit the conversion of a scalar to lanes or to a mask."""
    return cgutils.pack_array(builder, parts_of(context, builder, value, kind, wanted))


def define_for_lanes(
    function: Any,
    rule: Any,
    operands: int,
    takes: LaneType = LANES,
    gives: LaneType = LANES,
    in_step: bool = False,
) -> None:
    """Extend one of Python's operators or functions to lanes, with `rule` as its instruction."""

    def type_two(a: Any, b: Any) -> Any:
        return gives if takes in (a, b) and takes.admits(a) and takes.admits(b) else None

    def type_one(a: Any) -> Any:
        return type_two(a, a)

    type_callable(function)(lambda context: type_one if operands == 1 else type_two)
    plain = [(LaneType, kind) for kind in (types.Number, types.Boolean)] * (operands - 1)
    for kinds in ((LaneType,) * operands, *plain, *(pair[::-1] for pair in plain)):
        lower_builtin(function, *kinds)(lanewise(rule, takes, in_step))


def instruction_rule(name: str, *first: str) -> Callable[..., Any]:
    """Return a rule for `lanewise` that emits the LLVM instruction of this name."""
    return lambda builder, *operands: getattr(builder, name)(*first, *operands)


def function_rule(name: str) -> Callable[..., Any]:
    """Return a rule for `lanewise` that calls the LLVM function of this name."""
    return lambda builder, *operands: call_llvm(builder, name, *operands)


def define_operators() -> None:
    """Define arithmetic and comparisons for lanes, and logic for masks."""
    for name, code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for spelling in (name, f"i{name}"):
            define_for_lanes(
                getattr(operator, spelling), instruction_rule(code), 2, in_step=code == "fdiv"
            )
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        define_for_lanes(
            getattr(operator, name), instruction_rule("fcmp_ordered", sign), 2, gives=MASK
        )
    define_for_lanes(operator.ne, instruction_rule("fcmp_unordered", "!="), 2, gives=MASK)
    logic = functools.partial(define_for_lanes, takes=MASK, gives=MASK)
    for name, in_place in {"and_": "iand", "or_": "ior", "xor": "ixor"}.items():
        for spelling in (name, in_place):
            logic(getattr(operator, spelling), instruction_rule(name), 2)
    logic(operator.invert, instruction_rule("not_"), 1)
    define_for_lanes(operator.neg, instruction_rule("fneg"), 1)
    define_for_lanes(abs, function_rule("fabs"), 1)


define_operators()
