"""What the 3D view draws, in site coordinates. The page takes them from their middle before it paints."""

from collections.abc import Iterable
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.report import outlines, solids
from plotplan.report.drawing import svg
from plotplan.report.drawing.painter import tag_of, tip_key
from plotplan.report.drawing.palette import BLAST, BROKEN, HAZARD, INK, LAND, MUTED, ROAD, module_colours, tint
from plotplan.report.drawing.site_plan import is_sideways
from plotplan.results.run import Entry, Run, area_box, common, grown, item_box
from plotplan.results.text import bearing, number

Json = dict[str, object]


def scene(run: Run) -> Json:
    colours = module_colours(run)
    decks = [
        _deck(run, module, floor) for module in run.modules.values() for floor in range(1, module.floors_built + 1)
    ]
    spaces = [
        _solid(area_box(space), run.items[space.id].elevation_m, 0) | {"floor": space.floor}
        for space in run.access_spaces
    ]
    items = [_item(run, item, item_box(item), colours[item.module]) for item in run.items.values()]
    pipes = [_pipe(run, line) for line in run.lines if line.line not in run.routes]
    fixed = *solids.steel(run).values(), *solids.nozzles(run).values()
    bars = [_bar(bar, 1, None) for members in fixed for bar in members]
    for line in run.lines:
        for a, b in pairwise(run.routes.get(line.line, ())):
            floor = max(run.floors_passed(line, a, b), default=1)
            bars.append(_bar(solids.Bar(a, b, line.diameter_m), floor, tip_key("line", line.line)))
    ground = _ground(run, colours) if run.has_surroundings else None
    return {
        "decks": decks,
        "spaces": spaces,
        "items": items,
        "pipes": pipes,
        "bars": bars,
        "ground": ground,
        "sideways": is_sideways(run),
    }


def _solid(box: Box, foot: float, height: float) -> Json:
    corners = [round(value, 3) for value in solids.solid(box, foot, height)]
    return {"low": corners[:3], "high": corners[3:]}


def _deck(run: Run, module: Entry, floor: int) -> Json:
    opened = shapely.union_all([outlines.shape_of(item_box(item)) for item in run.openings(module.module, floor)])
    level = (floor - 1) * module.floor_height_m
    return _solid(area_box(module), level, 0) | {"floor": floor, "openings": _rounded(outlines.rings(opened))}


def _item(run: Run, item: Entry, box: Box, colour: str) -> Json:
    tag, ink = tag_of(run, item)
    return _solid(box, item.elevation_m, item.height_m) | {
        "floor": item.floor,
        "tag": tag,
        "ink": ink,
        "front": _rounded([outlines.front_mark(item, 1)])[0],
        "tip": tip_key("item", item.id),
        "edge": ink if ink in (HAZARD, BROKEN) else colour,
        "shades": [tint(colour, strength) for strength in (0.62, 0.45, 0.26)],  # faces across x, y and z
    }


def _pipe(run: Run, line: Entry) -> Json:
    return {
        "route": _rounded([run.estimate(line)])[0],
        "failed": bool(line.unrouted_because),
        "leaves": line.from_elevation_m,
        "arrives": line.to_elevation_m,
        "floor": max(run.things[tag].floor for tag in (line.from_id, line.to_id)),
    }


def _bar(bar: solids.Bar, floor: int, tip: str | None) -> Json:
    start, stop = sorted([round(value, 3) for value in end] for end in bar[:2])
    axis = max(range(3), key=lambda k: stop[k] - start[k])
    return {"from": start, "axis": axis, "to": stop[axis], "thickness": bar.thickness, "floor": floor, "tip": tip}


def _ground(run: Run, colours: dict[str, str]) -> Json:
    view, wind = outlines.extent(run), outlines.downwind(run)
    far, contours = grown(view, max(view.length, view.width)), outlines.contours(run)
    reaches = [outlines.reach(run, tag, radius) for tag, _, radius in outlines.reaches_of_features(run)]

    def line(area: BaseGeometry, ink: str, width: float, dashes: list[int], tag: str = "") -> Json:
        strokes = _rounded(outlines.edges(area, far))
        return {"strokes": strokes, "ink": ink, "width": width, "dashes": dashes, "tag": tag}

    arrows: list[Json] = [{"way": (0, 1), "words": "N"}] if run.summary.anchored or wind else []
    arrows += [{"way": wind, "words": f"Wind from {bearing(run.summary.wind_from_degrees)}"}] if wind else []
    return {
        "land": {"corners": _rounded([run.fence])[0], "colour": LAND},
        "lines": [
            line(outlines.within_setback(run), MUTED, 0.7, [7, 4]),
            line(outlines.fenced(run), INK, 1.6, []),
            *(line(area, HAZARD, 0.8, [5, 3]) for area in reaches),
            *(line(area, BLAST, 1, [10, 3, 2, 3], f"{number(limit)} kPa") for limit, area in contours.items()),
        ],
        "features": [
            _feature(run, feature, box, colours[feature.module])
            for feature in sorted(run.features.values(), key=lambda feature: -item_box(feature).area)
            if (box := common(item_box(feature), view))
        ],
        "modules": [_module(run, name, colours[name]) for name in run.modules],
        "arrows": arrows,
    }


def _feature(run: Run, feature: Entry, box: Box, colour: str) -> Json:
    solid = _item(run, feature, box, colour)
    if feature.crossable and not feature.height_m and box.area:
        solid |= {"shades": [ROAD] * 3, "edge": ROAD if solid["ink"] == INK else solid["edge"]}
    return solid | {"round": outlines.is_round(feature) and abs(box.length - box.width) < 1e-3}


def _module(run: Run, name: str, colour: str) -> Json:
    top = max(item.elevation_m + item.height_m for item in run.members[name])
    return _solid(area_box(run.modules[name]), 0, top) | {"tag": svg.shortened(name), "backing": tint(colour, 0.2)}


def _rounded(strokes: Iterable[outlines.Stroke]) -> list[outlines.Stroke]:
    return [[(round(x, 3), round(y, 3)) for x, y in stroke] for stroke in strokes]
