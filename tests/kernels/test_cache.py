"""Compiled code is reused between runs, and never when stale: tried on a copy of the package."""

import os
import time

import pytest

PROBE = """
import dvsweep
from dvsweep.engine.loops import compile as loops
print(float(dvsweep.tangent_escape(body="canonical", radius=1, vinf=0).dv), flush=True)
"""


def test_a_changed_callee_is_recompiled_and_nothing_else_is(run_copy, tmp_path):
    first = run_copy(PROBE)
    assert "compiling tangent_escape" in first.stderr
    assert not any(
        "secant" in path.name or "hohmann" in path.name for path in tmp_path.glob("cache/*/*")
    )
    again = run_copy(PROBE)
    assert (again.stdout, again.stderr) == (first.stdout, "")
    for path in tmp_path.glob("cache/*/*"):
        path.write_bytes(b"damaged")
    assert run_copy(PROBE).stdout == first.stdout
    callee = tmp_path / "dvsweep/kernels/escape/tangent/closed_form.py"
    callee.write_text(callee.read_text().replace("Burn(dv, top", "Burn(2 * dv, top"))
    assert float(run_copy(PROBE).stdout) == 2 * float(first.stdout)


def test_the_loop_is_vectorised_and_needs_no_writable_cache(run_copy, tmp_path):
    (tmp_path / "file").touch()
    script = PROBE + "(loop,) = loops.loops.values(); print(loop.inspect_llvm(loop.signatures[0]))"
    code = run_copy(script, cache=tmp_path / "file" / "cache").stdout
    assert "@llvm.sqrt.v" in code or "@llvm.sqrt.nxv" in code
    assert "@atan2(" not in code


def test_any_damaged_block_means_compiling_again(run_copy, tmp_path):
    first = run_copy(PROBE).stdout
    for path in tmp_path.glob("cache/*/*"):
        with path.open("r+b") as file:
            file.seek(min(4096, path.stat().st_size // 2))
            file.write(bytes(4096))
    mended, again = run_copy(PROBE), run_copy(PROBE)
    assert (mended.stdout, "compiling" in mended.stderr) == (first, True)
    assert (again.stdout, again.stderr) == (first, "")


def test_only_our_own_long_unused_entries_are_pruned(run_copy, tmp_path):
    days = {"0" * 16 + "-cpython-311-numba0.68.1": 90, "1" * 16 + "-x-numba1": 2, "theirs": 90}
    for name, age in days.items():
        (entry := tmp_path / "cache" / name / "loop_1").parent.mkdir(parents=True)
        entry.touch()
        for path in (entry, entry.parent):
            os.utime(path, (time.time() - age * 86400,) * 2)
    run_copy("from dvsweep.kernels import conics; conics.apsis_speed(1, 1, 1)")
    assert [(tmp_path / "cache" / name).exists() for name in days] == [False, True, True]


CHANGED = {
    "import numba.core.compiler as c; del c.CompileResult._reduce": "cannot be kept",
    "import numba.core.cpu as c; del c.CPUTargetOptions.__base__.forceinline": "lacks something",
    "import numba.extending as e; del e.intrinsic": "lacks something",
    "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'": "NUMBA_DISABLE_JIT is set",
}


@pytest.mark.parametrize("change", CHANGED)
def test_another_numba_falls_back_or_fails_by_name(run_copy, change):
    script = f"""{change}
import sys, dvsweep
try:
    print(float(dvsweep.tangent_escape(body="canonical", radius=1, vinf=0).dv))
except (dvsweep.RunError, ImportError) as error:
    print(error, file=sys.stderr)"""
    done = run_copy(script)
    assert CHANGED[change] in done.stderr
    assert done.stdout.startswith("0.41421356") == (CHANGED[change] == "cannot be kept")


def test_callees_compile_in_the_usual_way_if_they_cannot_be_deferred(run_copy):
    script = """import dvsweep
from dvsweep.kernels.compiler import deferred
deferred.CAN_DEFER, deferred.DeferredLibrary = False, None
print(dvsweep.hohmann(body="canonical", initial_radius=1, final_radius=[4]).dv.item())"""
    assert float(run_copy(script).stdout) == pytest.approx(1.6**0.5 - 0.5 - 0.1**0.5)


def test_editing_a_comment_or_a_docstring_keeps_the_compiled_code(run_copy, tmp_path):
    first = run_copy(PROBE)
    for path in (tmp_path / "dvsweep").rglob("*.py"):
        text = path.read_text("utf-8").replace('    """Return', '    """Reworded. Return')
        path.write_text("# A new comment.\n" + text.replace('"""', '"""Reworded. ', 1), "utf-8")
    again = run_copy(PROBE)
    assert "compiling" in first.stderr
    assert (again.stdout, again.stderr) == (first.stdout, "")
