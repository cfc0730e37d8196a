"""The folder of compiled code. Its files are machine code, so each is checked before it is run."""

import ast
import contextlib
import functools
import hashlib
import os
import re
import sys
import time
import uuid
from collections.abc import Iterable
from pathlib import Path

import numba
import platformdirs

KERNELS = Path(__file__).parent.parent
BUILD = re.compile(r"[0-9a-f]{16}-.+-numba.+")  # the folder for one version of the sources
UNUSED_SECONDS = 30 * 86400
SYNTAX_HASHES = "syntax-hashes"  # the folder that remembers each `syntax_hash`


def files_hash(paths: Iterable[Path]) -> str:
    """Return a hash of these files' bytes that does not depend on their line endings."""
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


@functools.cache
def syntax_hash(folder: Path) -> str:
    """Return a hash of the Python code below a folder that ignores comments and docstrings.

    Parsing takes some tenths of a second, so the answer is kept on disk under a hash of the bytes.
    """
    paths = sorted(folder.rglob("*.py"))
    saved = cache_root() / SYNTAX_HASHES / f"{files_hash(paths)}-{sys.implementation.cache_tag}"
    if (digest := read_entry(saved)) is None:
        digest = hashlib.sha256("".join(map(code_of, paths)).encode()).digest()
        write_entry(saved, digest)
    return digest.hex()[:16]


def code_of(path: Path) -> str:
    """Return a file's syntax tree as text, without its docstrings or line numbers."""
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            has_docstring = ast.get_docstring(node) is not None
            node.body = node.body[1:] if has_docstring else node.body
    return ast.dump(tree)


def cache_root() -> Path:
    root = os.environ.get("DVSWEEP_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(root or platformdirs.user_cache_dir("dvsweep", False))


def cache_folder() -> Path:
    build = f"{syntax_hash(KERNELS)}-{sys.implementation.cache_tag}-numba{numba.__version__}"
    folder = cache_root() / build
    prune_around(folder)
    return folder


@functools.cache
def prune_around(ours: Path) -> None:
    """Remove what has long gone unused: other versions' folders, and the engine's older loops."""
    with contextlib.suppress(OSError):
        os.utime(ours)
    with contextlib.suppress(OSError):
        for folder in ours.parent.iterdir():
            if folder != ours and BUILD.fullmatch(folder.name) and is_unused(folder):
                with contextlib.suppress(OSError):
                    for path in filter(is_unused, list(folder.iterdir())):
                        path.unlink()
                    folder.rmdir()
        entries = [*ours.glob("loop_*"), *ours.parent.glob(f"{SYNTAX_HASHES}/*")]
        for path in filter(is_unused, entries):
            path.unlink()


def is_unused(path: Path) -> bool:
    return time.time() - path.stat().st_mtime > UNUSED_SECONDS


def checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()


def read_entry(path: Path) -> bytes | None:
    """None if it is missing or damaged."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    with contextlib.suppress(OSError):
        os.utime(path)  # it is in use
    return data[32:] if data[:32] == checksum(path, data[32:]) else None


def write_entry(path: Path, payload: bytes) -> None:
    """On a read-only or full disk it does nothing."""
    draft = path.with_name(uuid.uuid4().hex)
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(checksum(path, payload) + payload)
        draft.replace(path)
    with contextlib.suppress(OSError):
        draft.unlink(missing_ok=True)
