"""A document made ready for writing."""

import json
from collections.abc import Iterator

from plotplan.formats.draft import Document, KeyPath, Parsed
from plotplan.formats.keys import Key, key_of
from plotplan.plant.schema import Plant


def with_blanks(value: Parsed, key: Key | None = None) -> Parsed:
    """In the schema's order, with None for each required value that is missing, and whole numbers as integers."""
    key = key or key_of(Plant)
    if value is None:
        return None
    if key.kind == "list":
        return [with_blanks(entry, key.each) for entry in value]
    if key.kind == "map":
        return {name: with_blanks(entry, key.each) for name, entry in value.items()}
    if key.kind == "record":
        return {
            name: with_blanks(value.get(name), inner)
            for name, inner in key.fields.items()
            if name in value or inner.required
        }
    return int(value) if isinstance(value, float) and value.is_integer() else value


def flattened(record: Document, key: Key, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Parsed]]:
    """A record as single values by their paths. Floors become "1, 2", and other lists and maps JSON."""
    for name, value in record.items():
        inner = key.fields[name]
        if inner.kind == "record":
            yield from flattened(value, inner, (*path, name))
        elif inner.kind == "list" and inner.fits_a_cell:
            yield (*path, name), ", ".join(map(str, value))
        else:
            yield (*path, name), json.dumps(value) if isinstance(value, list | dict) else value
