"""The folder of compiled code. Its files are machine code, so each is checked before it is run."""

import contextlib
import functools
import hashlib
import os
import re
import sys
import time
import uuid
from pathlib import Path

import numba
import platformdirs

KERNELS = Path(__file__).parent.parent
BUILD = re.compile(r"[0-9a-f]{16}-.+-numba.+")  # the folder for one version of the sources
UNUSED_SECONDS = 30 * 86400


@functools.cache
def source_hash(*folders: Path) -> str:
    """A digest of every Python file below these folders."""
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def cache_folder() -> Path:
    root = os.environ.get("DVSWEEP_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    build = f"{source_hash(KERNELS)}-{sys.implementation.cache_tag}-numba{numba.__version__}"
    folder = Path(root or platformdirs.user_cache_dir("dvsweep", False)) / build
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
        for path in filter(is_unused, list(ours.glob("loop_*"))):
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
