"""Compiled code is reused between runs, and never when stale: tried on a copy of the package."""

PROBE = """
import dvsweep
from dvsweep.engine import loops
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
    callee = tmp_path / "dvsweep/kernels/escape/tangent.py"
    callee.write_text(callee.read_text().replace("Burn(dv, top", "Burn(2 * dv, top"))
    assert float(run_copy(PROBE).stdout) == 2 * float(first.stdout)


def test_the_loop_is_vectorised_and_needs_no_writable_cache(run_copy, tmp_path):
    (tmp_path / "file").touch()
    script = PROBE + "(loop,) = loops.loops.values(); print(loop.inspect_llvm(loop.signatures[0]))"
    code = run_copy(script, cache=tmp_path / "file" / "cache").stdout
    assert "@llvm.sqrt.v" in code or "@llvm.sqrt.nxv" in code
    assert "@atan2(" not in code
