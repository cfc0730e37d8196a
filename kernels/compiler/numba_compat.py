"""Whether the Numba that is installed, as it is set up, can compile the kernels."""

import functools
import importlib

import numba

TESTED = "0.68"
OPTIONS = ("_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper")  # all undocumented


class CompilerError(RuntimeError):
    """Its text names the cause and the remedy."""


def lacking(what: object) -> str:
    return (
        f"numba {numba.__version__} lacks something that dvsweep uses ({what}); "
        f"upgrade dvsweep, or pip install 'numba=={TESTED}.*'"
    )


@functools.cache
def unknown_options() -> list[str]:
    try:
        known = importlib.import_module("numba.core.cpu").CPUTargetOptions
    except (ImportError, AttributeError):
        return []  # there is no telling, until something is compiled
    return [option for option in OPTIONS if not hasattr(known, option)]


def require_compiler() -> None:
    if numba.config.DISABLE_JIT:
        raise CompilerError(
            "NUMBA_DISABLE_JIT is set, and dvsweep's kernels run only when compiled; unset it"
        )
    if unknown := unknown_options():
        raise CompilerError(lacking(f"the option {unknown[0]}"))
