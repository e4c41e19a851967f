"""Finds the layout that `--start-from` names."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from plotplan.errors import InputError
from plotplan.execution.options import Keep
from plotplan.execution.outcome import Start
from plotplan.execution.storage import PLAIN_NAME
from plotplan.formats.layout_file import read_earlier_layout
from plotplan.formats.readers.urls import source_of
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.grid import Grid
from plotplan.plant.schema import Plant
from plotplan.results.folder import Folder
from plotplan.results.rows import Tables
from plotplan.results.run import Run

LATEST = "latest"
_IN_A_REPORT = re.compile(r"(?P<out>.+)/reports/(?P<run>\d{8}-[\w-]+)/[^/]+")
_IN_A_TABLE = re.compile(r"(?P<out>.+)/equipment/[^/]+")


def names_a_file(source: str) -> bool:
    return source != LATEST and (not PLAIN_NAME.fullmatch(source) or "." in source)


def start_from(
    source: str, plant: Plant, out: str | os.PathLike[str], keep: Keep | None, notify: Callable[[str], None]
) -> Start | None:
    """`source` is `latest`, the id of a run in `out`, or a layout file."""
    if names_a_file(source):
        _, layout, run_id = read_earlier_layout(plant, source, notify=notify)
        return Start(layout, None, keep, run_id=run_of_file(source, run_id))
    folder = Folder(out)
    if not (run_id := _latest(folder, plant) if source == LATEST else source):
        notify(f"{folder.name} holds no run of {plant.name} yet, so this one starts afresh.")
        return None
    return start_of(folder.read(run_id), plant, keep)


def run_of_file(file: str, stated: str | None) -> str | None:
    """The run that a layout came from: as the file states it, or else by the report's folder that it lies in."""
    in_report = _IN_A_REPORT.fullmatch(_whole_path(file))
    return stated or (in_report["run"] if in_report else None)


def origin(file: str, run_id: str, out: str | None) -> Tables | None:
    """That run, if it is in the folder of results around the file, in `out`, or in the usual folder."""
    around = (pattern.fullmatch(_whole_path(file)) for pattern in (_IN_A_REPORT, _IN_A_TABLE))
    for name in filter(None, dict.fromkeys([*(match and match["out"] for match in around), out, "outputs"])):
        with suppress(InputError):
            return Folder(name).read(run_id)
    return None


def _whole_path(file: str) -> str:
    """Empty for a file on the web, where no folder can be listed."""
    source = source_of(file)
    return source.absolute().as_posix() if isinstance(source, Path) else "" if re.search("https?://|::", file) else file


def start_of(tables: Tables, plant: Plant, keep: Keep | None = None) -> Start:
    run = Run(tables)
    if not run.items.keys() & plant.items.keys():
        raise InputError(f"Run {run.summary.run_id} of {run.summary.plant} has no item of {plant.name} to start from")
    layout = {
        name: ModuleLayout(
            module.length_m,
            module.width_m,
            {item.id: Placement(item.x_m, item.y_m, item.floor, item.turns) for item in run.members[name]},
            run.pose(name),
        )
        for name, module in run.modules.items()
    }
    if run.summary.anchored and run.grid != (grid := plant.site.on_grid.grid):
        layout = {name: _regridded(module, run.grid, grid) for name, module in layout.items()}
    try:
        made_for = Plant.model_validate_json(tables["plants"]["plant_json"][0].as_py())
    except (IndexError, ValidationError):
        raise InputError(f"Run {run.summary.run_id}: its row of the table plants is damaged") from None
    return Start(layout, made_for, keep, run_id=run.summary.run_id)


def _regridded(module: ModuleLayout, old: Grid, new: Grid) -> ModuleLayout:
    """Its centre stays where it is in the survey, and it turns as little as it can to lie along the new grid."""
    turn = Pose(turns=round((old.degrees - new.degrees) / 90) % 4)
    (x0, y0), (x1, y1) = turn.point(*module.site_box.centre), new.of(*old.in_survey(*module.site_box.centre))
    return replace(module, pose=module.pose.then(replace(turn, x=x1 - x0, y=y1 - y0)))


def _latest(folder: Folder, plant: Plant) -> str | None:
    """Of a plant of this name, and no sweep's variant if there is another. A renamed plant is known by its items."""
    newest_first, variant = folder.run_ids()[::-1], None
    for run_id in newest_first:
        if (summary := folder.summary(run_id)).get("plant") == plant.name:
            if not summary.get("sweep_id"):
                return run_id
            variant = variant or run_id
    if variant or not newest_first:
        return variant
    ids = folder.read(newest_first[0])["equipment"]["id"].to_pylist()
    return newest_first[0] if 2 * len(plant.items.keys() & ids) > max(len(ids), len(plant.items)) else None
