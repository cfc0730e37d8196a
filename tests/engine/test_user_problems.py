import math

import numpy as np
import pytest
from support import cli

import dvsweep
from dvsweep.kernels import conics


@dvsweep.problem(inputs={"dv": "km/s", "isp": "s"}, outputs={"fraction": "1"})
def propellant(dv, isp=300.0):
    """The rocket equation."""
    return 1 - math.exp(-dv / (9.80665e-3 * isp))


@dvsweep.problem(inputs={"speed": "1", "time": "1"}, outputs={"radius": "1", "outbound": "1"})
def drift(speed, time):
    position, velocity, _ = conics.propagate(1.0, (1.0, 0.0, 0.0), (0.0, speed, 0.0), time)
    return math.hypot(position[0], position[1]) if speed > 0 else math.nan, velocity[1] > 0


def test_units_defaults_axes_and_reductions():
    result = propellant(dv=["3000 m/s", 4], isp=[300, 450])
    assert float(result.fraction[0, 0]) == pytest.approx(1 - np.exp(-3000 / 9.80665 / 300))
    assert (result.fraction.units, result.dv.units) == ("1", "km/s")
    assert propellant(dv=3).fraction == result.fraction[0, 0]
    assert propellant(dv=3, isp=[300, 450], minimize="fraction", over="isp").isp == 450
    assert "rocket equation" in propellant.__doc__


def test_conic_kernels_and_statuses():
    with pytest.warns(dvsweep.CellWarning):
        result = drift(speed=[np.sqrt(1.5), -1, np.nan], time=np.pi * 2**1.5)
    assert float(result.radius[0]) == pytest.approx(3)
    assert result.status.values.tolist() == [0, 5, 1]


def test_code_that_cannot_compile_gets_a_short_error_at_its_line():
    @dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"})
    def broken(x):
        y = x + 1
        return np.loadtxt("table.txt") * y

    with pytest.raises(dvsweep.InputError) as error:
        broken(x=1)
    assert 'return np.loadtxt("table.txt") * y' in str(error.value)
    assert len(str(error.value).splitlines()) <= 5


def test_declarations_must_match_the_function():
    with pytest.raises(dvsweep.InputError, match="declares inputs"):
        dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"})(lambda z: z)
    with pytest.raises(dvsweep.InputError, match="declares 2 output"):
        dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1", "z": "1"})(lambda x: x)(x=1)


def test_a_changed_function_never_reuses_an_old_result(folder):
    source = (
        "import dvsweep\nK = {}\n@dvsweep.problem(inputs=dict(x='1'), outputs=dict(y='1'))\n"
        "def f(x): return K * x\n"
    )
    (folder / "s.toml").write_text("problem = 'mine.py:f'\n[inputs]\nx = [1, 2]\n")
    (folder / "mine.py").write_text(source.format(2))
    assert dvsweep.run("s.toml", "s.nc").y.values.tolist() == [2, 4]
    assert "reusing" in cli("run", "s.toml").stderr
    (folder / "mine.py").write_text(source.format(3))
    with pytest.raises(dvsweep.InputError, match="another study"):
        dvsweep.run("s.toml", "s.nc")
    assert dvsweep.run("s.toml", "s.nc", force=True).y.values.tolist() == [3, 6]
    (folder / "mine.py").unlink()
    assert cli("show", "s.nc").returncode == 0  # opening a result runs no code


@pytest.mark.parametrize("cells", [1, 4, 100])
def test_an_exception_names_its_cell(chunk_cells, cells):
    @dvsweep.problem(inputs={"x": "km", "n": "1", "k": "1"}, outputs={"y": "1"})
    def fussy(x, n, k=7):
        if x == 3 and n == 20:
            raise ZeroDivisionError("not there")
        return x * n * k

    chunk_cells(cells)
    words = r"ZeroDivisionError \(not there\) in the cell where x = 3 km, n = 20, k = 7;.* NaN"
    with pytest.raises(dvsweep.RunError, match=words) as error:
        fussy(x=[np.nan, 2, 3, 4], n=[10, 20, 30])
    assert isinstance(error.value, ZeroDivisionError)


def test_each_file_gets_its_own_helper_as_it_is_now(folder):
    source = "import dvsweep, helper\n@dvsweep.problem(inputs=dict(x='1'), outputs=dict(y='1'))\n"
    for place, k in (("a", 2), ("b", 3), ("a", 4)):
        (folder / place).mkdir(exist_ok=True)
        (folder / place / "mine.py").write_text(source + "def f(x): return helper.K * x\n")
        (folder / place / "helper.py").write_text(f"K = {k}")
        assert dvsweep.run(dvsweep.Study(f"{place}/mine.py:f", {"x": 1})).y == k


def test_a_helper_may_be_cached_or_recursive(folder):
    (folder / "helper.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef triple(x): return 3 * x\n"
        "@numba.njit\ndef power(n): return 1.0 if n < 1 else 2 * power(n - 1)\n"
    )
    (folder / "mine.py").write_text(
        "import dvsweep, helper\n@dvsweep.problem(inputs=dict(x='1'), outputs=dict(y='1'))\n"
        "def f(x): return helper.triple(x) + helper.power(x)\n"
    )
    for _ in range(2):  # the second process loads what the first one cached
        done = cli("solve", "mine.py:f", "x=4", "--json")
        assert "28" in done.stdout, done.stderr


def test_a_file_that_runs_its_own_study_is_told_to_guard_it(folder):
    (folder / "mine.py").write_text(
        'import dvsweep\n@dvsweep.problem(inputs={"x": "1"}, outputs={"y": "1"})\n'
        "def f(x):\n    return x\n"
        "dvsweep.run(dvsweep.Study.from_result(f(x=[1, 2])))\n"
    )
    with pytest.raises(dvsweep.InputError, match="__main__"):
        dvsweep.run(dvsweep.Study("mine.py:f", {"x": 1}))
