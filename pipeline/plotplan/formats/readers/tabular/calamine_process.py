"""A script: a workbook on standard input, its cells as JSON on standard output.

calamine lays a sheet out as a full rectangle, so a few bytes can make it ask for gigabytes, and it ends
its process when it does not get them. Hence a process of its own, with little memory.
"""

import io
import json
import sys
from contextlib import suppress
from typing import TypeVar

Cell = TypeVar("Cell")
MEMORY = 400_000_000
TOO_LARGE = 4  # exit status


def main(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, MergedCellsNotSupported

    _limit_memory()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for name in workbook.sheet_names:
        try:
            sheet = workbook.get_sheet_by_name(name, load_merged_cells=True)
            merged = sheet.merged_cell_ranges
        except MergedCellsNotSupported:  # in .ods
            sheet, merged = workbook.get_sheet_by_name(name, load_merged_cells=False), []
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            sys.exit(TOO_LARGE)
        rows = sheet.to_python(skip_empty_area=False)
        _fill_down(rows, merged)
        sheets[name] = {
            "rows": [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)],
            "across": [(top + 1, left, right) for (top, left), (_, right) in merged if left < right],
        }
    sys.stdout.write(json.dumps(sheets, default=lambda moment: {"date": str(moment)}))


def _limit_memory() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))


def _fill_down(rows: list[list[Cell]], merged: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A cell merged down several rows, such as a module's name, holds for each of them."""
    for (top, left), (bottom, right) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if left == right < len(row):
                row[left] = rows[top][left]


if __name__ == "__main__":
    main(int(sys.argv[1]))
