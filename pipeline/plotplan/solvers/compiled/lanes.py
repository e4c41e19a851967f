"""Four numbers that a kernel works on at once, which is SIMD. LLVM writes it out for any processor.

LLVM's own vectoriser passes over loops as short as a module. `Lanes` take `+`, `-`, `*`, `abs`, `min`, `max`, and `<`
or `>`, which give 1 or 0 in each. A plain number stands for four of itself.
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

Lanes = Any
LANES = 4  # an array needs this many spare places at its end
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_intrinsic: Callable[..., Callable[..., Any]] = intrinsic  # a kernel leaves out the first argument
_FLAGS = ("nnan", "nsz", "contract")


class _LanesType(types.Type):
    pass


_LANES = _LanesType("lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


@_intrinsic
def lanes_from(_: Any, array: Any, first: Any) -> Any:
    """Of an array of floats, from this place on."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        return builder.load(builder.bitcast(start, _VECTOR.as_pointer()), align=8)

    return (_LANES(array, types.intp), write) if array == types.float64[::1] else None


@_intrinsic
def total(_: Any, lanes: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, c, d = (builder.extract_element(values[0], cgutils.int32_t(k)) for k in range(LANES))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(_LANES), write


@_intrinsic
def spread(_: Any, number: Any) -> Any:
    """The same number in each."""
    return _LANES(types.float64), lambda context, builder, signature, values: _fourfold(builder, values[0])


@_intrinsic
def root(_: Any, lanes: Any) -> Any:
    return _LANES(_LANES), lambda context, builder, signature, values: _call(builder, "sqrt", values[0])


def _fourfold(builder: Any, number: Any) -> Any:
    lanes = _VECTOR(ir.Undefined)
    for k in range(LANES):
        lanes = builder.insert_element(lanes, number, cgutils.int32_t(k))
    return lanes


def _call(builder: Any, name: str, lanes: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64"), [lanes])


def _define(function: Callable[..., Any], operands: int, write: Callable[..., Any]) -> None:
    @infer_global(function)
    class Typing(AbstractTemplate):
        def generic(self, kinds: Any, keywords: Any) -> Any:
            if _LANES in kinds and len(kinds) == operands:
                return _LANES(*(kind if kind == _LANES else types.float64 for kind in kinds))
            return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return write(builder, *(value if value.type == _VECTOR else _fourfold(builder, value) for value in values))

    for kinds in [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)] if operands == 2 else [(_LANES,)]:
        lower_builtin(function, *kinds)(lower)


def _is_less(builder: Any, a: Any, b: Any) -> Any:
    return builder.fcmp_ordered("<", a, b, flags=_FLAGS)


_define(operator.add, 2, lambda builder, a, b: builder.fadd(a, b, flags=_FLAGS))
_define(operator.sub, 2, lambda builder, a, b: builder.fsub(a, b, flags=_FLAGS))
_define(operator.mul, 2, lambda builder, a, b: builder.fmul(a, b, flags=_FLAGS))
_define(operator.lt, 2, lambda builder, a, b: builder.select(_is_less(builder, a, b), _VECTOR(1.0), _VECTOR(0.0)))
_define(operator.gt, 2, lambda builder, a, b: builder.select(_is_less(builder, b, a), _VECTOR(1.0), _VECTOR(0.0)))
_define(min, 2, lambda builder, a, b: builder.select(_is_less(builder, a, b), a, b))
_define(max, 2, lambda builder, a, b: builder.select(_is_less(builder, b, a), a, b))
_define(abs, 1, lambda builder, a: _call(builder, "fabs", a))
