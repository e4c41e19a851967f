"""Four numbers that a kernel works on at once, which is SIMD. LLVM writes it out for any processor.

LLVM's own vectoriser passes over loops as short as a module. A `Vector` takes `+`, `-`, `*`, `abs`, `min`, `max`,
and `<` or `>`, which give 1 or 0 in each. A plain number stands for four of itself.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, models, register_model

Vector = Any
SIMD_WIDTH = 4  # an array needs this many spare places at its end
_LLVM_VECTOR = ir.VectorType(ir.DoubleType(), SIMD_WIDTH)
_intrinsic: Callable[..., Callable[..., Any]] = intrinsic  # a kernel leaves out the first argument
_FLAGS = ("nnan", "nsz", "contract")


class _VectorType(types.Type):
    pass


_VECTOR = _VectorType("vector")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _LLVM_VECTOR))


@_intrinsic
def vector_at(_: Any, array: Any, first: Any) -> Any:
    """Of an array of floats, from this place on."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        return builder.load(builder.bitcast(start, _LLVM_VECTOR.as_pointer()), align=8)

    return (_VECTOR(array, types.intp), write) if array == types.float64[::1] else None


@_intrinsic
def total(_: Any, vector: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, c, d = (builder.extract_element(values[0], cgutils.int32_t(k)) for k in range(SIMD_WIDTH))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(_VECTOR), write


@_intrinsic
def spread(_: Any, number: Any) -> Any:
    """The same number in each."""
    return _VECTOR(types.float64), lambda context, builder, signature, values: _fourfold(builder, values[0])


@_intrinsic
def root(_: Any, vector: Any) -> Any:
    return _VECTOR(_VECTOR), lambda context, builder, signature, values: _call(builder, "sqrt", values[0])


def _fourfold(builder: Any, number: Any) -> Any:
    vector = _LLVM_VECTOR(ir.Undefined)
    for k in range(SIMD_WIDTH):
        vector = builder.insert_element(vector, number, cgutils.int32_t(k))
    return vector


def _call(builder: Any, name: str, vector: Any) -> Any:
    kind = ir.FunctionType(_LLVM_VECTOR, [_LLVM_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{SIMD_WIDTH}f64"), [vector])


def _define(function: Callable[..., Any], operands: int, write: Callable[..., Any]) -> None:
    @infer_global(function)
    class Typing(AbstractTemplate):
        def generic(self, kinds: Any, keywords: Any) -> Any:
            if _VECTOR in kinds and len(kinds) == operands:
                return _VECTOR(*(kind if kind == _VECTOR else types.float64 for kind in kinds))
            return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return write(builder, *(value if value.type == _LLVM_VECTOR else _fourfold(builder, value) for value in values))

    for kinds in (
        [(_VECTOR, _VECTOR), (_VECTOR, types.float64), (types.float64, _VECTOR)] if operands == 2 else [(_VECTOR,)]
    ):
        lower_builtin(function, *kinds)(lower)


def _is_less(builder: Any, a: Any, b: Any) -> Any:
    return builder.fcmp_ordered("<", a, b, flags=_FLAGS)


_define(operator.add, 2, lambda builder, a, b: builder.fadd(a, b, flags=_FLAGS))
_define(operator.sub, 2, lambda builder, a, b: builder.fsub(a, b, flags=_FLAGS))
_define(operator.mul, 2, lambda builder, a, b: builder.fmul(a, b, flags=_FLAGS))
_define(
    operator.lt, 2, lambda builder, a, b: builder.select(_is_less(builder, a, b), _LLVM_VECTOR(1.0), _LLVM_VECTOR(0.0))
)
_define(
    operator.gt, 2, lambda builder, a, b: builder.select(_is_less(builder, b, a), _LLVM_VECTOR(1.0), _LLVM_VECTOR(0.0))
)
_define(min, 2, lambda builder, a, b: builder.select(_is_less(builder, a, b), a, b))
_define(max, 2, lambda builder, a, b: builder.select(_is_less(builder, b, a), a, b))
_define(abs, 1, lambda builder, a: _call(builder, "fabs", a))
