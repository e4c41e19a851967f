"""The layout as a file to edit in a spreadsheet and hand back to `evaluate`."""

from plotplan.formats.csv_text import cells_of, csv_bytes
from plotplan.results.run import Run

# Each heading, and the column of `equipment` that fills it.
COLUMNS = {
    "id": "id",
    "module": "module",
    "x": "x_m",
    "y": "y_m",
    "floor": "floor",
    "rotated": "rotated",
    "module_x": "module_x_m",
    "module_y": "module_y_m",
    "module_turns": "module_turns",
    "module_mirrored": "module_mirrored",
    "module_min_length": "module_min_length_m",
    "module_min_width": "module_min_width_m",
}


def layout_csv(run: Run) -> bytes:
    names = {"id": cells_of(run.items), "module": cells_of(run.modules)}
    rows = ({column: getattr(item, column) for column in COLUMNS.values()} for item in run.items.values())
    cells = ([names[key][value] if key in names else _cell(value) for key, value in row.items()] for row in rows)
    return csv_bytes([COLUMNS, *cells])


def _cell(value: float | None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:z.9f}".rstrip("0").rstrip(".")
