"""Checks that the installed Numba, as it is configured, can compile the kernels."""

import functools
import importlib

import numba

TESTED = "0.68"
OPTIONS = ("_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper")  # all undocumented


class CompilerError(RuntimeError):
    """Numba cannot compile the kernels. The message gives the cause and the remedy."""


def incompatibility_message(what: object) -> str:
    """Return the message for a Numba release that lacks something that dvsweep uses."""
    return (
        f"numba {numba.__version__} lacks something that dvsweep uses ({what}); "
        f"upgrade dvsweep, or pip install 'numba=={TESTED}.*'"
    )


@functools.cache
def unknown_options() -> list[str]:
    """Return the compile options that dvsweep uses and this Numba does not recognise."""
    try:
        known = importlib.import_module("numba.core.cpu").CPUTargetOptions
    except (ImportError, AttributeError):
        return []  # any fault will show when something is compiled
    return [option for option in OPTIONS if not hasattr(known, option)]


def require_compiler() -> None:
    """Raise `CompilerError` if Numba is disabled or lacks an option that dvsweep needs."""
    if numba.config.DISABLE_JIT:
        raise CompilerError(
            "NUMBA_DISABLE_JIT is set, and dvsweep's kernels run only when compiled; unset it"
        )
    if unknown := unknown_options():
        raise CompilerError(incompatibility_message(f"the option {unknown[0]}"))
