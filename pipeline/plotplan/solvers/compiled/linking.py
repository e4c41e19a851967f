"""Compiles an entry and all the kernels that it calls as one program.

numba by itself optimises each kernel together with all that it calls, and makes machine code of it, so every level of
calls does that work over again. Here an inner kernel stops at LLVM's intermediate code, and the entry does the rest.

numba has no public way to do so, so this overrides its internals, and `tests/test_compiling.py` checks that.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from llvmlite import binding as llvm
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Only clears away the bulk, so that each entry that links the code has less to copy."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.run(module, self._codegen._pass_builder())


class _InnerLibrary(_Library):
    def finalize(self) -> None:
        self._finalized = True


class _EntryLibrary(_Library):
    def finalize(self) -> None:
        """Callers come first, since the linker leaves out what nothing has called yet."""
        callees, waiting = {}, list(self._linking_libraries)
        while waiting:
            if (library := waiting.pop()) not in callees:
                callees[library] = library._linking_libraries if isinstance(library, _InnerLibrary) else []
                waiting += callees[library]
        self._linking_libraries = list(TopologicalSorter(callees).static_order())[::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        """Once, where numba does it twice for the sake of reference counts."""
        passes, builder = self._codegen._module_pass_manager(opt=2)
        passes.run(self._final_module, builder)


class _InnerCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _InnerLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        # Callers look a kernel up by its entry point. It has none, so its description stands in.
        self.state.targetctx.insert_user_function(result.fndesc, result.fndesc, [result.library])
        return result._replace(entry_point=result.fndesc)


class InnerKernel(CPUDispatcher):
    """Python cannot call it."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=_InnerCompiler)

    def compile(self, argument_types: Any) -> Any:
        """For the types alone, where numba would compile again for each constant that is passed."""
        return super().compile(tuple(map(types.unliteral, argument_types)))

    def add_overload(self, result: Any) -> None:
        self.overloads[result.signature.args] = result


class EntryCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with _indexing_typed_once():
            return super().compile_extra(function)

    # CPython maps and unmaps a block of its stack each time that a call crosses the end of one, which in numba's deep
    # recursion can triple the time for typing. A frame this large gets a block with a megabyte to spare.
    compile_extra.__code__ = compile_extra.__code__.replace(co_stacksize=2**17)


@contextmanager
def _indexing_typed_once() -> Iterator[None]:
    """numba tries dozens of templates on each `a[i]`, again and again. Its lock keeps other threads out meanwhile."""
    function_type: Any = types.Function
    resolve = function_type.get_call_type
    remembered = cache(lambda function, context, arguments: resolve(function, context, arguments, {}))

    def get_call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        if function.typing_key in (operator.getitem, operator.setitem):
            return remembered(function, context, tuple(arguments))
        return resolve(function, context, arguments, keywords)

    function_type.get_call_type = get_call_type
    try:
        yield
    finally:
        function_type.get_call_type = resolve
