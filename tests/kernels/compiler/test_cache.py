"""Compiled code is reused between runs, and never when stale: tried on a copy of the package."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

PROBE = """
import dvsweep
from dvsweep.engine import loops
print(float(dvsweep.tangent_escape(body="canonical", radius=1, vinf=0).dv), flush=True)
"""


@pytest.fixture
def run_copy(tmp_path):
    for source, target in (("sweep", "dvsweep"), ("kernels", "dvsweep/kernels")):
        shutil.copytree(ROOT / source, tmp_path / target)

    def run(script=PROBE, cache=tmp_path / "cache"):
        environment = os.environ | {"DVSWEEP_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", script]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )

    return run


def test_a_changed_callee_is_recompiled_and_nothing_else_is(run_copy, tmp_path):
    first = run_copy()
    assert "compiling tangent_escape" in first.stderr
    assert not any(
        "secant" in path.name or "hohmann" in path.name for path in tmp_path.glob("cache/*/*")
    )
    again = run_copy()
    assert (again.stdout, again.stderr) == (first.stdout, "")
    for path in tmp_path.glob("cache/*/*"):
        path.write_bytes(b"damaged")
    assert run_copy().stdout == first.stdout
    callee = tmp_path / "dvsweep/kernels/escape/tangent.py"
    callee.write_text(callee.read_text().replace("Burn(dv, top", "Burn(2 * dv, top"))
    assert float(run_copy().stdout) == 2 * float(first.stdout)


def test_the_loop_is_vectorised_and_needs_no_writable_cache(run_copy, tmp_path):
    (tmp_path / "file").touch()
    script = PROBE + "(loop,) = loops.loops.values(); print(loop.inspect_llvm(loop.signatures[0]))"
    code = run_copy(script, cache=tmp_path / "file" / "cache").stdout
    assert "@llvm.sqrt.v" in code or "@llvm.sqrt.nxv" in code
    assert "@atan2(" not in code
