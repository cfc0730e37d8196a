import math

import numba
import pytest

from dvsweep.kernels import solvers


@numba.njit
def steep(x, root):
    return math.atan(200 * (x - root))


@numba.njit
def valley(x, lowest):
    return abs(x - lowest)


def test_solvers_give_value_status_and_steps():
    find_root = solvers.secant_solver(steep)
    root, status, steps = find_root(0.3, -50.0, 7.0, 1e-13)  # a bare secant flies off from here
    assert (root, status) == (pytest.approx(0.3, abs=1e-13), 0)
    assert 0 < steps < 40
    assert find_root(0.3, 1.0, 7.0, 1e-13)[1] == 5
    lowest, status, steps = solvers.golden_section_solver(valley)(0.3, 0.0, 1.0, 1e-9)
    assert (lowest, status, steps) == (pytest.approx(0.3, abs=1e-9), 0, 44)


def test_solvers_take_a_list_of_arguments():
    line = numba.njit(lambda x, args: args[0] * x - args[1])
    assert solvers.secant_solver(line)([2, 1.0], 0, 9, 1e-12)[0] == pytest.approx(0.5)
