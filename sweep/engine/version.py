"""The identity of the installed code, by which reuse, resuming and clusters refuse other code."""

import functools
import sys
from importlib import resources
from pathlib import Path

from dvsweep.kernels.compiler.cache.files import files_hash

# The folders whose code or data can change a cell's value, and the kinds of file that they hold.
FOLDERS = ("kernels", "formats", "inputs", "engine", "astro", "problems")
SUFFIXES = (".py", ".npz", ".csv")


def hashed_files() -> list[Path]:
    """Return every file of code or data that can change a cell's value."""
    paths = []
    for name in FOLDERS:  # found by import, so that a folder which has moved is an error
        folder = Path(str(resources.files(f"dvsweep.{name}")))
        paths += sorted(path for path in folder.rglob("*") if path.suffix in SUFFIXES)
    return paths


@functools.cache
def code_hash() -> str:
    """Return a hash of the contents of `hashed_files`."""
    return files_hash(hashed_files())


def code_version() -> str:
    """Return the release and a hash of `hashed_files`, such as `1.1.0 (0123456789abcdef)`."""
    return f"{sys.modules['dvsweep'].__version__} ({code_hash()})"
