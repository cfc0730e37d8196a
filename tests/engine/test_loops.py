"""A kernel's generated loop fits the operands of every call, whatever earlier calls passed."""

import collections
from typing import NamedTuple

import numba
import numpy as np

from dvsweep.engine.kernel_call import Call
from dvsweep.engine.loops.source import LoopSource
from dvsweep.engine.problem import Problem
from dvsweep.engine.spec import ProblemSpec
from dvsweep.inputs.declarations import NUMBER, Input, Output


class Total(NamedTuple):
    status: int
    total: float


def problem_with(prepare):
    inputs, outputs = [Input("x", NUMBER, "x")], [Output("total", NUMBER, "total", default=True)]
    return Problem(ProblemSpec("total", "", inputs, outputs, prepare, 1e-8))


@numba.njit
def sum_of_legs(legs) -> Total:
    total = 0.0
    for leg in legs:
        total += leg
    return Total(0, total)


def test_a_kernel_called_with_two_legs_and_then_three_sums_all_three():
    for count in (2, 3, 2):
        problem = problem_with(lambda given, n=count: Call(sum_of_legs, legs=(given["x"],) * n))
        assert problem(x=[1, 10]).total.values.tolist() == [count, 10 * count]


Forwards = collections.namedtuple("Pair", "first second")
Backwards = collections.namedtuple("Pair", "second first", module="elsewhere")


@numba.njit
def firsts_of(one, other) -> Total:
    return Total(0, one.first + other.first)


def test_operand_classes_of_one_name_keep_their_own_fields():
    def prepare(given):
        x = given["x"]
        return Call(firsts_of, one=Forwards(x, 0 * x), other=Backwards(0 * x, 100 * x))

    assert problem_with(prepare)(x=[1, 2]).total.values.tolist() == [101, 202]


def test_loops_that_differ_only_in_a_class_are_cached_apart():
    namesake = collections.namedtuple("Pair", "first second", module="elsewhere")
    model, zero = problem_with(None)._spec, np.array(0.0)
    calls = (Call(sum_of_legs, legs=kind(zero, zero)) for kind in (Forwards, namesake))
    first, second = (LoopSource(model, call, sum_of_legs, ["total"]) for call in calls)
    assert first.source == second.source and first.digest != second.digest


@numba.njit
def first_less_other(pair, pair_first) -> Total:
    return Total(0, pair.first - pair_first)


def test_a_field_and_an_operand_that_are_spelt_alike_keep_their_own_values():
    def prepare(given):
        return Call(first_less_other, pair=Forwards(given["x"], 0.0), pair_first=1.0)

    assert problem_with(prepare)(x=[5, 7]).total.values.tolist() == [4, 6]
