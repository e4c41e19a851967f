"""Python's own values, and DataFrames."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from pydantic import BaseModel

from plotplan.formats import limits
from plotplan.formats.draft import BadValue, Node, Place
from plotplan.formats.readers.tabular.cells import Grid, rows_of
from plotplan.plant.records.piping import FromSize

if TYPE_CHECKING:
    import pandas as pd


def node_of(value: object, place: Place, depth: int = 0) -> Node:
    return Node(_plain(value, place, depth), place)


def _plain(value: object, place: Place, depth: int = 0) -> object:
    limits.at_most(limits.NESTING, depth, "levels of nesting", place)
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_none=True)
    elif hasattr(value, "tolist"):  # numpy's scalars and arrays
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name).strip(): node_of(entry, place, depth + 1) for name, entry in value.items()}
    if isinstance(value, list | tuple | range):
        return [node_of(entry, place, depth + 1) for entry in value]
    if isinstance(value, FromSize):
        return None
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Decimal):
        return float(value)
    return BadValue(f"cannot be of type {type(value).__name__}", str(value) if isinstance(value, date) else "")


def frame_grid(frame: "pd.DataFrame", place: Place) -> Grid:
    """Rows count from 1. NaN is pandas' empty cell."""
    limits.at_most(limits.CELLS, frame.size, "cells", place)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    rows = ([_plain(value, place) for value in row] for row in cells)
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    header = [[re.sub(r"^Unnamed: \d+_level_\d+$", "", str(name)) for name in level] for level in levels]
    return Grid(place, list(rows_of(enumerate([*header, *rows], 1 - len(header)))), decimal=".")
