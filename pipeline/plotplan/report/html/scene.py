"""What the 3D view draws, in site coordinates."""

from typing import Any

from plotplan.layout.layout import Box
from plotplan.report.drawing.painter import tag_of, tip_key
from plotplan.report.drawing.palette import BROKEN, HAZARD, module_colours, tint
from plotplan.report.drawing.site_plan import is_sideways
from plotplan.results.run import Entry, Run, area_box, item_box


def scene(run: Run) -> dict[str, Any]:
    colours = module_colours(run)
    decks = [
        _solid(area_box(module), (floor - 1) * module.floor_height_m, 0) | {"floor": floor}
        for module in run.modules.values()
        for floor in range(1, module.floors_built + 1)
    ]
    items = [_item(run, item, colours[item.module]) for item in run.items.values()]
    pipes = [_pipe(run, line) for line in run.lines]
    return {"decks": decks, "items": items, "pipes": pipes, "sideways": is_sideways(run)}


def _solid(box: Box, foot: float, height: float) -> dict[str, Any]:
    low, high = (box.x, box.y, foot), (box.x + box.length, box.y + box.width, foot + height)
    return {"low": [round(value, 3) for value in low], "high": [round(value, 3) for value in high]}


def _item(run: Run, item: Entry, colour: str) -> dict[str, Any]:
    tag, ink = tag_of(run, item)
    return _solid(item_box(item), item.elevation_m, item.height_m) | {
        "floor": item.floor,
        "tag": tag,
        "ink": ink,
        "tip": tip_key("item", item.id),
        "edge": ink if ink in (HAZARD, BROKEN) else colour,
        "shades": [tint(colour, strength) for strength in (0.62, 0.45, 0.26)],  # faces across x, y and z
    }


def _pipe(run: Run, line: Entry) -> dict[str, Any]:
    return {
        "route": [(round(x, 3), round(y, 3)) for x, y in run.route(line)],
        "leaves": line.from_elevation_m,
        "arrives": line.to_elevation_m,
        "floor": max(run.items[tag].floor for tag in (line.from_id, line.to_id)),
    }
