"""Numbers that write down the arithmetic done on them.

Run a plain Python function on these, and what is left is one straight line of steps, with its loops
unrolled. `routines` turns that into machine code, and `numerics.gradients` differentiates it. As in
lanes, there is no `if` on a value: choose with `where`.
"""

from typing import Any

Number = Any  # a float, or a Traced


class Trace:
    """The steps in order. The same step on the same operands is made only once."""

    def __init__(self) -> None:
        self.steps: list[Traced] = []
        self.known: dict[Any, Traced] = {}

    def append(self, operation: str, *operands: Any) -> "Traced":
        self.steps.append(Traced(self, len(self.steps), operation, operands))
        return self.steps[-1]

    def __getitem__(self, row: int) -> "Traced":
        """What that row of the routine's memory holds at this point."""
        return self.append("load", row)

    def __setitem__(self, row: int, value: Number) -> None:
        self.append("store", row, value)


class Traced:
    """A float, or the truth of a comparison."""

    def __init__(self, trace: Trace, place: int, operation: str, operands: tuple[Any, ...]) -> None:
        self.trace, self.place, self.operation, self.operands = trace, place, operation, operands
        self.slopes: list[tuple[Traced, Number]] | None = None  # if not to be found from its steps

    def __bool__(self) -> bool:
        raise TypeError("a traced number has no value yet; use `where`")

    def __add__(self, other: Number) -> "Traced":
        return self if other == 0 else step("fadd", self, other)

    def __mul__(self, other: Number) -> "Traced":
        return self if other == 1 else -self if other == -1 else step("fmul", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Number) -> "Traced":
        return self + -other

    def __rsub__(self, other: Number) -> "Traced":
        return -self + other

    def __truediv__(self, other: Number) -> "Traced":
        """By the reciprocal, which other quotients and the gradient then share."""
        return self * (1 / other)

    def __rtruediv__(self, other: Number) -> "Traced":
        return step("fdiv", 1.0, self) * other

    def __neg__(self) -> "Traced":
        return self.operands[0] if self.operation == "fneg" else step("fneg", self)

    def __abs__(self) -> "Traced":
        return step("fabs", self)

    def __lt__(self, other: Number) -> "Traced":
        return step("<", self, other)

    def __gt__(self, other: Number) -> "Traced":
        return step("<", other, self)

    def __and__(self, other: "Traced") -> "Traced":
        return step("and_", self, other)

    def __or__(self, other: "Traced") -> "Traced":
        return step("or_", self, other)


def step(operation: str, *operands: Number) -> Traced:
    trace = next(operand.trace for operand in operands if isinstance(operand, Traced))
    if (key := (operation, *operands)) not in trace.known:
        trace.known[key] = trace.append(operation, *operands)
    return trace.known[key]


def square_root(x: Traced) -> Traced:
    return step("sqrt", x)


def where(condition: Traced, a: Any, b: Any) -> Any:
    """`a if condition else b`, and item by item for lists and tuples."""
    if not isinstance(a, list | tuple):
        return a if a is b else step("select", condition, a, b)
    items = [where(condition, *pair) for pair in zip(a, b, strict=True)]
    return type(a)(*items) if hasattr(a, "_fields") else items
