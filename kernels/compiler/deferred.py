"""Compilation of a kernel that another kernel calls, which stops short of machine code.

Numba optimises and assembles each function together with all of its callees, and then does so again
for each caller. Only the outermost copy ever runs, yet the others would take half of the compile
time. So a callee stays as LLVM code, and is linked just once, into the function that Python calls.
"""

from typing import Any

from llvmlite import binding
from numba import types
from numba.core import codegen, compiler, registry

from .progress import check_cancelled

BASE: Any = getattr(codegen, "JITCodeLibrary", object)
CAN_DEFER = all(hasattr(BASE, name) for name in ("_get_module_for_linking", "_optimize_functions"))


# Numba's passes for things that no kernel uses: closures, `with`, array expressions and so on.
UNUSED_PASSES = {
    "with_lifting",
    "inline_closure_likes",
    "make_function_op_code_to_jit_function",
    "inline_inlinables",
    "find_literally",
    "literal_unroll",
    "LiteralPropagation",
    "nopython_rewrites",
}


class KernelLibrary(BASE):
    """A Numba code library for a kernel that Python calls."""

    def _optimize_functions(self, module: Any) -> None:
        """Simplify each function. Numba would also set up its passes for each mere declaration."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        """Optimise the linked code, which takes seconds, unless it is no longer wanted."""
        check_cancelled()
        super()._optimize_final_module()
        check_cancelled()


class DeferredLibrary(KernelLibrary):
    """A Numba code library that only collects the LLVM code of a function and of its callees."""

    bitcode: tuple[bytes, ...] = ()  # one module for each function, callees before their callers

    def finalize(self) -> None:
        """Record the code, instead of linking, optimising and assembling it."""
        self._finalize_dynamic_globals()
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"  # several callers may bring a copy
        callees = dict.fromkeys(self._linking_libraries)
        self._dynamic_globals += [name for each in callees for name in each._dynamic_globals]
        modules = dict.fromkeys(code for each in callees for code in bitcode_of(each))
        self.bitcode, self._finalized = (*modules, self._final_module.as_bitcode()), True

    def _get_module_for_linking(self) -> Any:
        """Return one module with the function and all of its callees."""
        self._ensure_finalized()
        # The linker takes only what is already referred to, so callers must come first.
        whole, *callees = map(binding.parse_bitcode, reversed(self.bitcode))
        for module in callees:
            whole.link_in(module)
        return whole


def bitcode_of(library: Any) -> tuple[bytes, ...]:
    """Return the LLVM modules of a library, which may be one of Numba's own."""
    if isinstance(library, DeferredLibrary):
        return library.bitcode
    return (library._get_module_for_linking().as_bitcode(),)


class KernelPipeline(compiler.Compiler):
    """Numba's compiler pipeline, without the passes that kernels have no use for."""

    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].name() not in UNUSED_PASSES]
        pipeline.finalize()
        self.state.library = self.new_library()
        return [pipeline]

    def new_library(self) -> Any:
        library = KernelLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        library.enable_object_caching()
        return library


class DeferredPipeline(KernelPipeline):
    """The same pipeline, ending in a `DeferredLibrary`."""

    def new_library(self) -> Any:
        self.state.flags.no_compile = True
        return DeferredLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)


class DeferredDispatcher(registry.CPUDispatcher):
    """A Numba dispatcher for the results of `DeferredPipeline`."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile for these argument types, taking a constant as any other value of its type.

        Numba would otherwise compile a kernel and all of its callees again for each constant.
        """
        plain = {name: types.unliteral(kind) for name, kind in dict(kws).items()}
        return super().get_call_template(tuple(map(types.unliteral, args)), plain)

    def add_overload(self, result: Any) -> None:
        """Make a compilation known to callers. Numba's key for it is normally its machine code."""
        result.fndesc.typemap = result.fndesc.calltypes = None  # large, and no use to a caller
        result = result._replace(
            entry_point=result.fndesc, type_annotation=None, call_helper=None, metadata=None
        )
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        self.overloads[tuple(result.signature.args)] = result


def reduce_deferred(result: Any) -> tuple[Any, ...]:
    """Return what the cache must store of a deferred compilation."""
    return result.library.bitcode, result.fndesc, result.signature


def rebuild_deferred(context: Any, bitcode: tuple[bytes, ...], fndesc: Any, signature: Any) -> Any:
    """Return the compilation that `reduce_deferred` described."""
    library = DeferredLibrary(context.codegen(), fndesc.qualname)
    library.bitcode, library._finalized = bitcode, True
    return compiler.compile_result(
        target_context=context, library=library, fndesc=fndesc, signature=signature
    )
