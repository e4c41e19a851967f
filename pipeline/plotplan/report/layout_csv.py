"""The layout as a file to edit in a spreadsheet and hand back to `evaluate`."""

from plotplan.formats.csv_text import cells_of, csv_bytes
from plotplan.formats.keys import key_of
from plotplan.formats.layout_rows import PIN, Row
from plotplan.layout.frames import carried
from plotplan.layout.layout import Placement
from plotplan.results.run import Entry, Run

_COLUMNS = {name: f"{name}_{key.unit}" if key.unit else name for name, key in key_of(Row).fields.items()}
"""Each with its name in the table `equipment`."""


def layout_csv(run: Run) -> bytes:
    ids, modules = cells_of(run.items), cells_of(run.modules)
    rows = [[PIN if name == "modules_at" else name for name in _COLUMNS]]
    for item in run.items.values():
        cells = _derived(run, item) | {"id": ids[item.id], "module": modules[item.module], "run_id": item.run_id}
        rows.append([cells.get(name) or _cell(getattr(item, column)) for name, column in _COLUMNS.items()])
    return csv_bytes(rows)


def _derived(run: Run, item: Entry) -> dict[str, str]:
    module, pose = run.modules[item.module], run.pose(item.module)
    turns = carried(Placement(0, 0, 1, item.turns), pose).turns
    pin = {"x": module.site_x_m, "y": module.site_y_m, "turns": pose.turns, "mirrored": pose.mirrored}
    return {
        "site_turns": str(turns),
        "modules_at": "{" + ", ".join(f"{key}: {_cell(value)}" for key, value in pin.items()) + "}",
        "as_written": f"x={_cell(item.site_x_m)} y={_cell(item.site_y_m)} turns={turns}",
    }


def _cell(value: float | None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:z.9f}".rstrip("0").rstrip(".")
