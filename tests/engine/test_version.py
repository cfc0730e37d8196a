"""The code's hash covers all that can change a cell's value."""

import importlib.resources
from pathlib import Path

from dvsweep.engine import version

SCRIPT = "from dvsweep.engine.version import code_version; print(code_version())"


def test_other_trained_starts_are_another_version(run_copy, tmp_path):
    before = run_copy(SCRIPT).stdout
    assert before.strip() == version.code_version()
    with (tmp_path / "dvsweep/kernels/escape/starts.npz").open("ab") as file:
        file.write(b"other")
    assert run_copy(SCRIPT).stdout != before


def test_only_what_reads_or_shows_a_result_is_left_out_of_the_hash():
    package = Path(str(importlib.resources.files("dvsweep")))
    shipped = (path for path in package.glob("*/**/*.*") if "__pycache__" not in path.parts)
    left_out = {
        path.relative_to(package).parts[0] for path in set(shipped) - set(version.hashed_files())
    }
    assert left_out == {"cli", "configs", "explorer", "exports", "plots", "storage"}
