"""The files of the compile cache. They hold machine code, so each has a checksum."""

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

from ..progress import without_garbage_collection

KERNELS = Path(__file__).parents[2]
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
        with without_garbage_collection():
            digest = hashlib.sha256("".join(map(code_of, paths)).encode()).digest()
        write_entry(saved, digest)
    return digest.hex()[:16]


def code_of(path: Path) -> str:
    """Return a file's syntax tree as text, without its docstrings or line numbers."""
    tree = ast.parse(path.read_bytes())
    remove_docstrings(tree)
    return ast.dump(tree, annotate_fields=False)


def remove_docstrings(node: ast.AST) -> None:
    """Remove the docstrings of a module, class or function, and of those defined directly in it."""
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
        node.body = node.body[ast.get_docstring(node, clean=False) is not None :]
        for child in node.body:
            remove_docstrings(child)


def cache_root() -> Path:
    """Return the folder that holds the caches of all versions."""
    root = os.environ.get("DVSWEEP_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(root or platformdirs.user_cache_dir("dvsweep", False))


def cache_folder() -> Path:
    """Return the cache folder for these sources and these versions of Python and Numba."""
    build = f"{syntax_hash(KERNELS)}-{sys.implementation.cache_tag}-numba{numba.__version__}"
    folder = cache_root() / build
    remove_unused_entries(folder)
    return folder


@functools.cache
def remove_unused_entries(ours: Path) -> None:
    """Delete other versions' folders, and hashes of sources, that have not been used for 30 days.

    This version's code is kept however old it is, since it may have been compiled into an image.
    """
    with contextlib.suppress(OSError):
        os.utime(ours)
    with contextlib.suppress(OSError):
        for folder in ours.parent.iterdir():
            if folder != ours and BUILD.fullmatch(folder.name) and is_unused(folder):
                with contextlib.suppress(OSError):
                    for path in filter(is_unused, list(folder.iterdir())):
                        path.unlink()
                    folder.rmdir()
        for path in filter(is_unused, ours.parent.glob(f"{SYNTAX_HASHES}/*")):
            path.unlink()


def is_unused(path: Path) -> bool:
    """Return whether a cache entry was last used more than 30 days ago."""
    return time.time() - path.stat().st_mtime > UNUSED_SECONDS


def is_writable(folder: Path) -> bool:
    """Return whether files can be written in this folder, creating it if necessary."""
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return os.access(folder, os.W_OK)


def checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()


def read_entry(path: Path) -> bytes | None:
    """Return the contents of a cache file, or None if it is missing or damaged."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    with contextlib.suppress(OSError):
        os.utime(path)  # marks it as recently used
    return data[32:] if data[:32] == checksum(path, data[32:]) else None


def write_entry(path: Path, payload: bytes) -> None:
    """Write a cache file atomically, or do nothing if the disk is read-only or full."""
    temporary = path.with_name(uuid.uuid4().hex)
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary.write_bytes(checksum(path, payload) + payload)
        temporary.replace(path)
    with contextlib.suppress(OSError):
        temporary.unlink(missing_ok=True)
