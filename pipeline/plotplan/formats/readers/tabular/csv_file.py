"""CSV, with whichever delimiter makes sense of its header."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from plotplan.errors import InputError
from plotplan.formats import limits
from plotplan.formats.csv_text import unguard
from plotplan.formats.draft import Findings, Place, input_error
from plotplan.formats.readers.encoding import decode
from plotplan.formats.readers.tabular.cells import Grid, Row, rows_of
from plotplan.formats.readers.tabular.header_rows import TITLE_ROWS, find_header
from plotplan.formats.tables import Table

_DELIMITERS = ",;\t|"
_HEAD = 200_000  # characters in which the header is looked for


def csv_grid(data: bytes, place: Place, table: Table, findings: Findings) -> Grid:
    text = decode(data, place, findings)
    limits.at_most(limits.CELLS, max(map(text.count, _DELIMITERS + "\n")), "cells", place)
    delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(text[:_HEAD], delimiter, place, table))
    enough_to_refuse = limits.of_list(table.plant_key)[0] + TITLE_ROWS + 1
    rows = list(islice(rows_of(_records(text, delimiter, place)), enough_to_refuse))
    # Where commas part the cells, the point is the decimal mark. Other delimiters are used with either.
    return Grid(place, rows, decimal="." if delimiter == "," else "", delimited=True)


def _fit(text: str, delimiter: str, place: Place, table: Table) -> tuple[int, int]:
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(rows_of(_records(text, delimiter, place)), TITLE_ROWS))
    return find_header(Grid(place, rows), table).named, text.count(delimiter)


def _records(text: str, delimiter: str, place: Place) -> Iterator[tuple[int, list[str]]]:
    quoted = rf'(?<![^{delimiter}\n]) *"[^"]*(?:""[^"]*)*"(?!")'
    text = re.sub(rf"({quoted})(?: +(?![^{delimiter}\n]))?", r"\1", text)  # spaces after a closing quote
    # Strict, since a quote that is never closed would swallow the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(cells):
                yield line, [unguard(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise input_error(place._replace(line=line), f"a quote is not closed where its cell ends ({error})") from None
