"""Lets kernels pass a named tuple of arrays by reference.

numba passes a tuple by value, and an array as seven numbers, so a call would take hundreds of arguments. Such code is
slow to compile, and fast only if all of it is inlined. Here a kernel gets one pointer, and reads fields at need.
"""

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

T = TypeVar("T", bound=type)


def by_reference(named_tuple: T) -> T:
    """A class decorator. Kernels may read the fields of such a tuple by name, but cannot make one."""

    @typeof_impl.register(named_tuple)
    def _typeof(value: Any, context: Any) -> _Reference:
        return _Reference(types.NamedTuple([typeof_impl(field, context) for field in value], named_tuple))

    return named_tuple


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference to {target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@unbox(_Reference)
def _from_python(reference: _Reference, value: Any, call: Any) -> NativeValue:
    """The tuple lies on the stack for as long as the call from Python lasts."""
    native = call.unbox(reference.target, value)
    return NativeValue(cgutils.alloca_once_value(call.builder, native.value), native.is_error, native.cleanup)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        return dict(zip(reference.target.fields, reference.target.types, strict=True)).get(name)


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    """A tuple never changes. Told so, LLVM takes the read out of loops that write to arrays."""
    field = builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field
