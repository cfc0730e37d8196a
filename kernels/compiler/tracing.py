"""Symbolic numbers that record the arithmetic done on them.

Running a plain Python function on `Traced` numbers records a trace: a straight list of steps, with
all loops unrolled. `trace_to_llvm` compiles a trace, and `optimizer.autodiff` differentiates one. A
traced number has no value yet, so choose between values with `where`, never with `if`.
"""

from typing import Any

Number = Any  # a float, or a Traced


class Trace:
    """The steps recorded so far. Indexing it records a read or a write of a row of the matrix."""

    def __init__(self) -> None:
        self.steps: list[Traced] = []
        self.known: dict[Any, Traced] = {}

    def append(self, operation: str, *operands: Any) -> "Traced":
        """Record a step and return its result."""
        self.steps.append(Traced(self, len(self.steps), operation, operands))
        return self.steps[-1]

    def __getitem__(self, row: int) -> "Traced":
        """Record a read of this row of the routine's matrix."""
        return self.append("load", row)

    def __setitem__(self, row: int, value: Number) -> None:
        self.append("store", row, value)


class Traced:
    """The result of one step of a trace: a float, or the truth value of a comparison."""

    def __init__(self, trace: Trace, place: int, operation: str, operands: tuple[Any, ...]) -> None:
        self.trace, self.place, self.operation, self.operands = trace, place, operation, operands
        self.slopes: list[tuple[Traced, Number]] | None = None  # derivatives, if given explicitly

    def __bool__(self) -> bool:
        raise TypeError("a traced number has no value yet; use `where`")

    def __add__(self, other: Number) -> "Traced":
        return self if other == 0 else record_step("fadd", self, other)

    def __mul__(self, other: Number) -> "Traced":
        return self if other == 1 else -self if other == -1 else record_step("fmul", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Number) -> "Traced":
        return self + -other

    def __rsub__(self, other: Number) -> "Traced":
        return -self + other

    def __truediv__(self, other: Number) -> "Traced":
        """Multiply by the reciprocal, which other quotients and the gradient can then share."""
        return self * (1 / other)

    def __rtruediv__(self, other: Number) -> "Traced":
        return record_step("fdiv", 1.0, self) * other

    def __neg__(self) -> "Traced":
        return self.operands[0] if self.operation == "fneg" else record_step("fneg", self)

    def __abs__(self) -> "Traced":
        return record_step("fabs", self)

    def __lt__(self, other: Number) -> "Traced":
        return record_step("<", self, other)

    def __gt__(self, other: Number) -> "Traced":
        return record_step("<", other, self)

    def __and__(self, other: "Traced") -> "Traced":
        return record_step("and_", self, other)

    def __or__(self, other: "Traced") -> "Traced":
        return record_step("or_", self, other)


def record_step(operation: str, *operands: Number) -> Traced:
    """Record an operation, or return its earlier result if it is already in the trace."""
    trace = next(operand.trace for operand in operands if isinstance(operand, Traced))
    if (key := (operation, *operands)) not in trace.known:
        trace.known[key] = trace.append(operation, *operands)
    return trace.known[key]


def square_root(x: Traced) -> Traced:
    return record_step("sqrt", x)


def where(condition: Traced, a: Any, b: Any) -> Any:
    """Record `a if condition else b`, item by item for lists and tuples."""
    if not isinstance(a, list | tuple):
        return a if a is b else record_step("select", condition, a, b)
    items = [where(condition, *pair) for pair in zip(a, b, strict=True)]
    return type(a)(*items) if hasattr(a, "_fields") else items
