"""Text in the CSV files that plotplan writes: no spreadsheet takes it for a formula, and names can be read back."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable

from plotplan.formats.checking.coercion import trimmed

_RISKY_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a local code page


def guard(text: str) -> str:
    return "'" + text if text.startswith(_RISKY_STARTS) else text


def unguard(cell: str) -> str:
    """The inverse of `guard`. An apostrophe that `guard` cannot have put there belongs to the text."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_RISKY_STARTS, 1) else cell


def cells_of(names: Iterable[str]) -> dict[str, str]:
    """The cell for each name. One that reading would lose, or take for another, is written as a JSON string."""
    read = {name: _as_read(name) for name in names}
    counts = Counter(read.values())
    return {
        name: guard(name.lstrip(" ")) if text and counts[text] == 1 and "\0" not in text else json.dumps(name)
        for name, text in read.items()
    }


class Names:
    """Finds the name that a cell stands for."""

    def __init__(self, names: Iterable[str]) -> None:
        names = list(names)
        self._exact = {json.dumps(name): name for name in names} | {name: name for name in names}
        self._as_read = {_as_read(name): name for name in names}

    def get(self, cell: str) -> str | None:
        return self._exact.get(cell) or self._as_read.get(_as_read(cell))


def _as_read(name: str) -> str:
    """Reading trims a cell, and has one kind of line end."""
    return re.sub(r"\r{0,2}\n|\r", "\n", trimmed(name))
