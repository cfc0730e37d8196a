"""Compiled code kept between runs, under a hash of the sources so that it is never stale.

Numba's own cache misses a change to a callee in another file, never hits for closures and raises
in a read-only folder. This one takes its place on each dispatcher.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import sys
import uuid
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.misc.appdirs import user_cache_dir

KERNELS = Path(__file__).parent.parent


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
    return Path(root or user_cache_dir("dvsweep", False)) / build


class SourceCache(NullCache):
    """One file a function and signature, so that processes cannot corrupt a shared index."""

    def __init__(self, function: Any) -> None:
        self.function = function

    def path(self, signature: Any, codegen: Any) -> Path:
        function = self.function
        home = source_hash(Path(inspect.getfile(function)).parent)
        arguments = str(tuple(sigutils.normalize_signature(signature)[0]))
        settings = (numba.config.BOUNDSCHECK, int(numba.config.OPT), codegen.magic_tuple())
        key = repr((function.__module__, function.__qualname__, home, settings, arguments))
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        return cache_folder() / f"{function.__name__}-{digest}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            payload = pickle.loads(self.path(signature, context.codegen()).read_bytes())
        except Exception:  # a missing or damaged file only means compiling again
            return None
        # Loading needs only the runtime. Refreshing the context would import all that compiles.
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *payload)

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            return
        path = self.path(signature, result.codegen)
        draft = path.with_name(uuid.uuid4().hex)
        with contextlib.suppress(OSError):  # so does a read-only or full disk
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(serialize.dumps(result._reduce()))
            draft.replace(path)
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)
