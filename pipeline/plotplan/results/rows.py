"""Between plain rows and Arrow tables.

pyarrow's own converters import pandas, which alone takes longer than writing all results. These do not.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pyarrow.json

from plotplan.formats.draft import Parsed

Row = dict[str, Parsed]
Tables = dict[str, pa.Table]
"""One run's tables, by name."""

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def table_of(rows: Iterable[Mapping[str, object]], schema: pa.Schema) -> pa.Table:
    """A column that a row leaves out is null. One that the schema lacks is an error."""
    lines = [json.dumps({name: _plain(value) for name, value in row.items()}) for row in rows]
    if not lines:
        return pa.Table.from_batches([], schema)
    text = "\n".join(lines).encode()
    return pyarrow.json.read_json(
        pa.BufferReader(text),
        pyarrow.json.ReadOptions(use_threads=False, block_size=len(text) + 1),
        pyarrow.json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="error"),
    )


def filled(table: pa.Table, columns: Mapping[str, Sequence[object]]) -> pa.Table:
    for name, values in columns.items():
        field = table.schema.field(name)
        column = table_of(({name: value} for value in values), pa.schema([field]))[name]
        table = table.set_column(table.column_names.index(name), field, column)
    return table


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    if hasattr(value, "item"):  # a numpy scalar
        value = value.item()
    # BI tools choke on infinities.
    return None if isinstance(value, float) and not math.isfinite(value) else value


def rows_of(table: pa.Table) -> list[Row]:
    columns = map(_values, table.columns)
    return [dict(zip(table.column_names, values, strict=True)) for values in zip(*columns, strict=True)]


def _values(column: pa.ChunkedArray) -> list[object]:
    if not pa.types.is_timestamp(column.type):
        return column.to_pylist()
    counts = [count for chunk in column.chunks for count in chunk.view(pa.int64()).to_pylist()]
    return [None if count is None else _EPOCH + timedelta(microseconds=count) for count in counts]
