"""The machine types of WIDTH cells side by side: Lanes of floats, and a Mask of truths.

Each is a few vector registers, so that one's long chain of steps fills the waits of another's. The
vectors are explicit: nothing is left to the compiler's vectoriser, which gives up at an inner loop.
"""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any

from .numba_compat import lacking

try:
    from llvmlite import binding, ir
    from numba import config, types
    from numba.core import cgutils
    from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable
except ImportError as error:
    raise ImportError(lacking(error)) from error


def target_features() -> list[str]:
    """Of the processor that Numba compiles for."""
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
    """A plain number or truth that meets one stands for itself in every lane."""

    def __init__(self, name: str, scalar: Any) -> None:
        super().__init__(f"{name}{WIDTH}")
        self.scalar = scalar

    def admits(self, other: Any) -> bool:
        plain = (types.Boolean,) if self == MASK else (types.Boolean, types.Integer, types.Float)
        return other == self or isinstance(other, plain)

    def unify(self, context: Any, other: Any) -> Any:
        return self if self.admits(other) else None


LANES, MASK = LaneType("Lanes", types.float64), LaneType("Mask", types.boolean)


def machine_type(kind: LaneType) -> Any:
    return ir.ArrayType(ir.VectorType(TRUTH if kind == MASK else DOUBLE, REGISTER), PARTS)


@register_model(LaneType)
class LaneModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LaneType) -> None:
        super().__init__(manager, kind, machine_type(kind))


def splat(builder: Any, value: Any, lanes: int = REGISTER) -> Any:
    """A vector with `value` in every lane."""
    empty = ir.Constant(ir.VectorType(value.type, lanes), None)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), lanes)(None))


def parts_of(context: Any, builder: Any, value: Any, kind: Any, wanted: LaneType) -> list[Any]:
    if isinstance(kind, LaneType):
        return [builder.extract_value(value, part) for part in range(PARTS)]
    value = context.cast(builder, value, kind, wanted.scalar)
    return [splat(builder, builder.sext(value, TRUTH) if wanted == MASK else value)] * PARTS


def as_bits(builder: Any, mask: Any) -> Any:
    return mask if TRUTH.width == 1 else builder.icmp_signed("<", mask, mask.type(None))


def together(builder: Any, parts: list[Any]) -> list[Any]:
    """The same registers, through an empty instruction that needs them all and hides them.

    To spare registers, LLVM would run one part's whole chain before it began the next part's.
    """
    if REGISTER == 2:
        return parts
    shape = ir.FunctionType(ir.LiteralStructType([p.type for p in parts]), [p.type for p in parts])
    registers = ",".join(["=v"] * len(parts) + [str(number) for number in range(len(parts))])
    joined = builder.call(ir.InlineAsm(shape, "", registers), parts, attrs=("readnone", "nounwind"))
    # With this it may be merged, moved or dropped, though llvmlite does not know the word.
    set.add(joined.attributes, "willreturn")
    return [builder.extract_value(joined, number) for number in range(len(parts))]


def call(builder: Any, name: str, *operands: Any) -> Any:
    """One of LLVM's functions of floats, or of vectors of them."""
    kind = operands[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
    shape = ir.FunctionType(kind, [kind] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.{suffix}")
    return builder.call(function, operands)


def lanewise(
    rule: Callable[..., Any], takes: LaneType = LANES, in_step: bool = False
) -> Callable[..., Any]:
    """A lowering that applies `rule(builder, *operands)` to each register, or to plain values."""

    def emit(context: Any, builder: Any, signature: Any, args: Sequence[Any]) -> Any:
        typed = list(zip(args, signature.args, strict=True))
        if not isinstance(signature.return_type, LaneType):
            return rule(builder, *(context.cast(builder, *pair, takes.scalar) for pair in typed))
        operands = [parts_of(context, builder, *pair, takes) for pair in typed]
        results = [rule(builder, *parts) for parts in zip(*operands, strict=True)]
        if takes == LANES and signature.return_type == MASK and TRUTH.width > 1:
            wide = machine_type(MASK).element
            results = together(builder, [builder.sext(bits, wide) for bits in results])
        return cgutils.pack_array(builder, together(builder, results) if in_step else results)

    return emit


@lower_cast(types.Number, LaneType)
@lower_cast(types.Boolean, LaneType)
def widen(context: Any, builder: Any, kind: Any, wanted: LaneType, value: Any) -> Any:
    return cgutils.pack_array(builder, parts_of(context, builder, value, kind, wanted))


def define(
    function: Any,
    rule: Any,
    operands: int,
    takes: LaneType = LANES,
    gives: LaneType = LANES,
    in_step: bool = False,
) -> None:
    """Extend one of Python's operators or functions to lanes."""

    def type_two(a: Any, b: Any) -> Any:
        return gives if takes in (a, b) and takes.admits(a) and takes.admits(b) else None

    def type_one(a: Any) -> Any:
        return type_two(a, a)

    type_callable(function)(lambda context: type_one if operands == 1 else type_two)
    plain = [(LaneType, kind) for kind in (types.Number, types.Boolean)] * (operands - 1)
    for kinds in ((LaneType,) * operands, *plain, *(pair[::-1] for pair in plain)):
        lower_builtin(function, *kinds)(lanewise(rule, takes, in_step))


def instruction(name: str, *first: str) -> Callable[..., Any]:
    return lambda builder, *operands: getattr(builder, name)(*first, *operands)


def named(name: str) -> Callable[..., Any]:
    return lambda builder, *operands: call(builder, name, *operands)


def define_operators() -> None:
    for name, code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for spelling in (name, f"i{name}"):
            define(getattr(operator, spelling), instruction(code), 2, in_step=code == "fdiv")
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        define(getattr(operator, name), instruction("fcmp_ordered", sign), 2, gives=MASK)
    define(operator.ne, instruction("fcmp_unordered", "!="), 2, gives=MASK)
    logic = functools.partial(define, takes=MASK, gives=MASK)
    for name, in_place in {"and_": "iand", "or_": "ior", "xor": "ixor"}.items():
        for spelling in (name, in_place):
            logic(getattr(operator, spelling), instruction(name), 2)
    logic(operator.invert, instruction("not_"), 1)
    define(operator.neg, instruction("fneg"), 1)
    define(abs, named("fabs"), 1)


define_operators()
