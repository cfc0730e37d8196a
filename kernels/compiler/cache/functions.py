"""A disk cache of compiled kernels, keyed by a hash of the sources so that it is never stale.

Numba's own cache misses a change to a callee in another file, never hits for closures, and raises
an error in a read-only folder. This cache replaces it on each dispatcher. It relies on Numba's
internals. If those have changed, it stores nothing, and everything still works after compiling.
"""

import contextlib
import functools
import hashlib
import inspect
import logging
import pickle
from pathlib import Path
from typing import Any

import numba

from ..deferred import rebuild_deferred, reduce_deferred
from ..numba_compat import incompatibility_message
from .files import KERNELS, cache_folder, read_entry, syntax_hash, write_entry
from .locks import compiling_alone

log = logging.getLogger("dvsweep")


@functools.cache
def report_once(problem: str) -> None:
    """Log, once for each cause, that compiled code cannot be cached."""
    log.warning(
        "dvsweep: compiled code cannot be kept between runs, as %s",
        incompatibility_message(problem),
    )


class SourceCache:
    """The cache of one kernel.

    Each signature has a file of its own, so there is no shared index for processes to corrupt.
    """

    def __init__(self, function: Any, replaced: Any, is_deferred: bool) -> None:
        self.function, self.replaced, self.is_deferred = function, replaced, is_deferred

    def __getattr__(self, name: str) -> Any:
        """Pass any other request to the cache that was replaced, which does nothing."""
        return getattr(self.replaced, name)

    def path(self, signature: Any, codegen: Any) -> Path:
        """Return the file for this signature, under the present compiler settings and processor."""
        from numba.core import sigutils

        function = self.function
        # The cache folder's name covers the kernels. Code elsewhere adds a hash of its own folder.
        folder = Path(inspect.getfile(function)).parent
        home = "" if folder.is_relative_to(KERNELS) else syntax_hash(folder)
        arguments = str(tuple(sigutils.normalize_signature(signature)[0]))
        settings = (numba.config.BOUNDSCHECK, int(numba.config.OPT), codegen.magic_tuple())
        key = repr((function.__module__, function.__qualname__, home, settings, arguments))
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        return cache_folder() / f"{function.__name__}-{digest}{'-callee' * self.is_deferred}"

    def holds(self, signature: Any, context: Any) -> bool:
        """Return whether the cache has an undamaged entry for this signature."""
        try:
            return read_entry(self.path(signature, context.codegen())) is not None
        except Exception:  # loading reports it
            return False

    def lock_if_missing(
        self, signature: Any, context: Any
    ) -> contextlib.AbstractContextManager[Any]:
        """Return the context in which to load this signature, or to compile it if need be."""
        with contextlib.suppress(Exception):  # loading reports it
            if read_entry(path := self.path(signature, context.codegen())) is None:
                return compiling_alone(path, self.function.__qualname__.rpartition(".")[2])
        return contextlib.nullcontext()

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached compilation for this signature, or None. Numba calls this."""
        try:
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

            if (payload := read_entry(self.path(signature, context.codegen()))) is None:
                return None
            if self.is_deferred:
                return rebuild_deferred(context, *pickle.loads(payload))
            # Loading needs only the runtime. Refreshing the context would import all that compiles.
            rtsys.initialize(context)
            return CompileResult._rebuild(context, *pickle.loads(payload))
        except Exception as error:
            report_once(repr(error))
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Store a compilation, unless it cannot be loaded again. Numba calls this."""
        try:
            from numba.core import serialize

            if not result.library.has_dynamic_globals:
                parts = reduce_deferred(result) if self.is_deferred else result._reduce()
                write_entry(self.path(signature, result.codegen), serialize.dumps(parts))
        except Exception as error:
            report_once(repr(error))
