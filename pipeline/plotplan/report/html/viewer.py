"""The plan and 3D view that the report and the editor share: its files, and all that it draws of a run.

The page holds no model. It gets shapes and finished words; the head of `viewer.js` describes them.
"""

from collections.abc import Iterator

from plotplan.plant.grid import Grid, turned
from plotplan.report import outlines, solids
from plotplan.report.drawing.palette import module_colours
from plotplan.report.equipment import nozzles
from plotplan.report.html import equipment, ground, marks
from plotplan.report.html.looks import LOOKS
from plotplan.report.html.marks import Json
from plotplan.results.run import Run, item_box
from plotplan.results.text import bearing, number

SCRIPTS = (
    "dom.js",
    "geometry.js",
    "scene.js",
    "marks.js",
    "labels.js",
    "compass.js",
    "gestures.js",
    "view.js",
    "plan-painter.js",
    "plan-labels.js",
    "plan-picking.js",
    "rulers.js",
    "measure.js",
    "plan-view.js",
    "depth-buffer.js",
    "model-camera.js",
    "model-painter.js",
    "model-labels.js",
    "model-view.js",
    "hover.js",
    "search.js",
    "legend.js",
    "panel.js",
    "toolbar.js",
    "viewer.js",
)
STYLES = ("viewer.css",)


def view_data(run: Run) -> Json:
    has_steel = run.racks or any(feature.low_m is not None for feature in run.features.values())
    colours, steel = module_colours(run), solids.steel(run) if has_steel else {}
    stubs = nozzles(run)
    items = sorted(run.items.values(), key=lambda item: -item_box(item).area)  # so that none hides a smaller one
    data: Json = {
        "extent": marks.ends(outlines.extent(run)),
        "builtUp": marks.ends(outlines.built_up(run)),
        "survey": None if run.grid == Grid() else {"origin": run.grid.origin, "x": turned(1, 0, run.grid.degrees)},
        "arrows": [*_arrows(run)],
        "ground": ground.ground(run),
        "racks": [*ground.racks(run, steel)],
        "features": [*ground.features(run, steel)],
        "modules": [equipment.module(run, module, colours[name]) for name, module in run.modules.items()],
        "items": [equipment.item(run, item, colours[item.module], stubs.get(item.id, [])) for item in items],
        "lines": [equipment.line(run, line) for line in run.lines],
    }
    data["floors"] = _floors(run, data)
    used = set(_looks_in(data))
    return data | {"looks": {name: look._asdict() for name, look in LOOKS.items() if name in used}}


def _arrows(run: Run) -> Iterator[Json]:
    for words, way in outlines.norths(run).items():
        yield {"kind": "north" if words == "N" else "plant-north", "way": way, "words": [words]}
    if wind := outlines.downwind(run):
        yield {"kind": "wind", "way": wind, "words": ["Wind from", bearing(run.summary.wind_from_degrees)]}


def _floors(run: Run, data: Json) -> list[Json]:
    """Up to the highest that holds an item or a pipe. A floor's level is named if all modules that reach it agree."""
    spans = [item["floors"] for item in data["items"]] + [span for line in data["lines"] for span in line["floors"]]
    floors = []
    for floor in range(1, max(span[1] for span in spans if span) + 1):
        levels = {(floor - 1) * each.floor_height_m for each in run.modules.values() if each.floors_built >= floor}
        floors.append({"floor": floor, "level": f"+{number(levels.pop())} m" if len(levels) == 1 else ""})
    return floors


def _looks_in(data: Json) -> Iterator[str]:
    yield from ("item", "deck", "no deck")
    if any(item["floors"][0] < item["floors"][1] for item in data["items"]):
        yield "below"
    if any(line["look"] == "route" or len({*line["floors"][-1]}) > 1 for line in data["lines"]):
        yield "riser"
    for each in (*data["ground"], *data["racks"], *data["modules"], *data["items"], *data["lines"]):
        for drawn in (each, *each.get("marks", ())):
            yield from filter(None, (drawn.get("look"), drawn.get("border")))
