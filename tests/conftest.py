import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT


@pytest.fixture
def chunk_cells(monkeypatch):
    """Call it to set the most cells in a chunk."""
    return lambda cells: monkeypatch.setenv("DVSWEEP_CHUNK_CELLS", str(cells))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run_copy(tmp_path):
    """Runs a script against a copy of the package, which the test may change."""
    for source, target in (("sweep", "dvsweep"), ("kernels", "dvsweep/kernels")):
        shutil.copytree(ROOT / source, tmp_path / target)

    def run(script, cache=tmp_path / "cache"):
        environment = os.environ | {"DVSWEEP_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", script]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )

    return run
