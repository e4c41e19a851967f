"""The layout as a file to edit in a spreadsheet and hand back to `evaluate`."""

from plotplan.formats.csv_text import cells_of, csv_bytes
from plotplan.formats.layout_file import WRITTEN
from plotplan.results.run import Run


def layout_csv(run: Run) -> bytes:
    names = {"id": cells_of(run.items), "module": cells_of(run.modules)}
    columns = {key: f"{key}_{unit}" if unit else key for key, unit in WRITTEN.items()}  # of the table `equipment`
    rows = ({key: getattr(item, column) for key, column in columns.items()} for item in run.items.values())
    cells = ([names[key][value] if key in names else _cell(value) for key, value in row.items()] for row in rows)
    return csv_bytes([columns, *cells])


def _cell(value: float | None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:z.9f}".rstrip("0").rstrip(".")
