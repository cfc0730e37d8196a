"""Deferred code generation for kernels that take lanes.

Numba optimises and assembles each function together with all of its callees, and then does so again
for each caller. Python cannot call a kernel with lanes, so its own machine code would never run,
yet making it would take most of the compile time. Such a kernel therefore stays as LLVM code until
it is linked into a loop. If Numba's internals have changed, every kernel is compiled as usual.
"""

from typing import Any

from llvmlite import binding
from numba import types
from numba.core import codegen, compiler

from .simd_types import LaneType

BASE: Any = getattr(codegen, "JITCodeLibrary", object)
REPLACED = ("_optimize_final_module", "_finalize_final_module", "_finalize_dynamic_globals")


class DeferredLibrary(BASE):
    """A Numba code library that skips optimisation and code generation."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Do nothing: the caller's library optimises this code."""

    def _finalize_final_module(self) -> None:
        """Assemble only the function's environment variable, whose address Numba needs."""
        whole = self._final_module
        names = [each.name for each in whole.global_variables if "NumbaEnv" in each.name]
        text = "\n".join(f'@"{name}" = common global i8* null' for name in names)
        self._final_module = self.stub = binding.parse_assembly(text)
        self.stub.triple, self.stub.data_layout = whole.triple, whole.data_layout
        super()._finalize_final_module()
        self._final_module = whole


def has_lanes(kind: Any) -> bool:
    """Return whether a Numba type is lanes, or a tuple that contains them."""
    return (
        any(map(has_lanes, kind))
        if isinstance(kind, types.BaseTuple)
        else isinstance(kind, LaneType)
    )


class Pipeline(compiler.Compiler):
    """Numba's compiler pipeline, with a `DeferredLibrary` for functions that take lanes."""

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        if any(map(has_lanes, state.args)) and all(hasattr(BASE, name) for name in REPLACED):
            state.library = DeferredLibrary(state.targetctx.codegen(), function.__qualname__)
            state.flags.no_cpython_wrapper = True
        return super().compile_extra(function)
