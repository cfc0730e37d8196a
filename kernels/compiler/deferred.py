"""A kernel that is given lanes becomes machine code only as part of the loop that calls it.

Numba optimises and assembles each function together with all that it calls, and then each caller
again. Python cannot call a kernel with lanes, so for those that work is wasted: most of the whole.
If Numba's internals have changed, every kernel is compiled in its usual way.
"""

from typing import Any

from llvmlite import binding
from numba import types
from numba.core import codegen, compiler

from .simd_types import LaneType

BASE: Any = getattr(codegen, "JITCodeLibrary", object)
REPLACED = ("_optimize_final_module", "_finalize_final_module", "_finalize_dynamic_globals")


class DeferredLibrary(BASE):
    _final_module: Any

    def _optimize_final_module(self) -> None:
        """The caller's library will."""

    def _finalize_final_module(self) -> None:
        """Numba wants the address of the function's environment, so that alone is assembled."""
        whole = self._final_module
        names = [each.name for each in whole.global_variables if "NumbaEnv" in each.name]
        text = "\n".join(f'@"{name}" = common global i8* null' for name in names)
        self._final_module = self.stub = binding.parse_assembly(text)
        self.stub.triple, self.stub.data_layout = whole.triple, whole.data_layout
        super()._finalize_final_module()
        self._final_module = whole


def has_lanes(kind: Any) -> bool:
    return (
        any(map(has_lanes, kind))
        if isinstance(kind, types.BaseTuple)
        else isinstance(kind, LaneType)
    )


class Pipeline(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        if any(map(has_lanes, state.args)) and all(hasattr(BASE, name) for name in REPLACED):
            state.library = DeferredLibrary(state.targetctx.codegen(), function.__qualname__)
            state.flags.no_cpython_wrapper = True
        return super().compile_extra(function)
