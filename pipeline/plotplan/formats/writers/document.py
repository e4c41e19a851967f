"""A document made ready for writing."""

import json
from collections.abc import Iterator

from plotplan.formats.attributes import ATTRIBUTES
from plotplan.formats.draft import Document, KeyPath, Parsed
from plotplan.formats.keys import Key, key_of
from plotplan.plant.records.equipment import Access
from plotplan.plant.schema import Plant


def with_blanks(document: Document) -> Document:
    """In the schema's order, with None for each required value that is missing, and whole numbers as integers."""
    filled = _with_blanks(document, key_of(Plant))
    for item in filled["equipment"] or ():
        for name in filled.get("types", {}).get(item.get("type"), ()):
            if name in item and item[name] is None:
                del item[name]
    return dict(filled)


def _with_blanks(value: Parsed, key: Key) -> Parsed:
    if value is None:
        return None
    if key.kind == "list":
        return [_with_blanks(entry, key.each) for entry in value]
    if key.kind == "map":
        return {name: _with_blanks(entry, key.each) for name, entry in value.items()}
    if key.kind == "record":
        return {
            name: _with_blanks(value.get(name), inner)
            for name, inner in key.fields.items()
            if name in value or inner.required
        }
    return int(value) if isinstance(value, float) and value.is_integer() else value


def flattened(record: Document, key: Key, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Parsed]]:
    """A record as single values by their paths. Floors become "1, 2", and other lists and maps JSON."""
    for name, value in record.items():
        inner = key.fields[name]
        if inner.model is Access and not value:  # it holds instead of its type's, so it needs a cell
            yield (*path, name, "front"), 0
        elif name == ATTRIBUTES:
            yield from (((*path, name, title), each) for title, each in value.items())
        elif inner.kind == "record":
            yield from flattened(value, inner, (*path, name))
        elif inner.kind == "list" and inner.fits_a_cell:
            yield (*path, name), ", ".join(map(str, value))
        else:
            yield (*path, name), json.dumps(value) if isinstance(value, list | dict) else value
