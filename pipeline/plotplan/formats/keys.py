"""The schema as a plain tree, for readers, writers and the docs to walk."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from plotplan.formats.draft import KeyPath, Parsed
from plotplan.plant.records.quantities import Record

Kind = Literal["text", "number", "integer", "flag", "text or number", "list", "record", "map"]
_SCALARS: dict[type, Kind] = {str: "text", float: "number", int: "integer", bool: "flag"}


@dataclass(frozen=True, eq=False)
class Key:
    kind: Kind
    description: str = ""
    unit: str = ""
    required: bool = False
    default: object = None
    choices: tuple[object, ...] = ()
    fields: dict[str, "Key"] = field(default_factory=dict)  # of a record, by their names in the file
    model: type[Record] | None = None
    element: "Key | None" = None  # of a list or a map
    is_pipe_size: bool = False
    takes_percent: bool = False  # of a length that may be given as `110%` instead

    @property
    def each(self) -> "Key":
        assert self.element
        return self.element

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "integer")

    @property
    def words(self) -> tuple[str, ...]:
        """What a number may be instead, such as `auto`."""
        return tuple(choice for choice in self.choices if self.is_numeric and isinstance(choice, str))

    @property
    def fits_a_cell(self) -> bool:
        return (self.each if self.kind == "list" else self).kind not in ("record", "map", "list")

    def at(self, path: KeyPath) -> "Key":
        key = self
        for step in path:
            key = key.element or key.fields[step]
        return key

    def walk(self, path: KeyPath = ()) -> Iterator[tuple[KeyPath, "Key"]]:
        """Every key of this record and of the records within it."""
        for name, key in self.fields.items():
            yield (*path, name), key
            yield from key.walk((*path, name))


@cache
def key_of(model: type[Record]) -> Key:
    fields = {info.alias or name: _field(info) for name, info in model.model_fields.items()}
    if "size" in fields and not fields["size"].choices:  # the paper has a size too
        fields["size"] = replace(fields["size"], is_pipe_size=True)
    return Key("record", fields=fields, model=model)


def _field(info: FieldInfo) -> Key:
    key = _with_extras(_key(info.annotation), info)
    default = None if info.is_required() else info.default
    return replace(key, description=info.description or "", required=info.is_required(), default=default)


def _with_extras(key: Key, info: FieldInfo) -> Key:
    extra: Parsed = info.json_schema_extra or {}
    if "propertyNames" in extra:  # a map with known names reads like a record
        return Key("record", fields=dict.fromkeys(extra["propertyNames"]["enum"], key.each))
    return replace(key, unit=extra.get("unit", key.unit))


def _key(annotation: object) -> Key:
    if annotation == float | str:
        return Key("text or number")
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        first, *others = (_key(argument) for argument in arguments if argument is not NoneType)
        choices = tuple(choice for key in (first, *others) for choice in key.choices)
        return replace(first, choices=choices, takes_percent=first.is_numeric and bool(others) and not choices)
    if origin is Annotated:
        return _with_extras(_key(arguments[0]), arguments[1])
    if origin is Literal:
        return Key(_SCALARS[type(arguments[0])], choices=arguments)
    if origin is tuple:
        return Key("list", element=(each := _key(arguments[0])), unit=each.unit)
    if origin is dict:
        return Key("map", element=_key(arguments[1]))
    assert isinstance(annotation, type)
    return Key(_SCALARS[annotation]) if annotation in _SCALARS else key_of(annotation)
