"""What the 3D view draws, in site coordinates. The page takes them from their middle before it paints."""

from collections.abc import Container, Iterable
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE
from plotplan.report import outlines, solids, streets
from plotplan.report.drawing import svg
from plotplan.report.drawing.painter import tag_of, tip_key
from plotplan.report.drawing.palette import (
    BLAST,
    BROKEN,
    HAZARD,
    INK,
    KERB,
    LAND,
    MUTED,
    NEW_ROAD,
    ROAD,
    module_colours,
    tint,
)
from plotplan.report.drawing.site_plan import is_sideways
from plotplan.results.run import Entry, Run, area_box, item_box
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
    steel = solids.steel(run)
    fixed = *steel.items(), *solids.nozzles(run).items()
    bars = [_bar(bar, 1, "old" if key in run.features else "steel") for key, members in fixed for bar in members]
    for line in run.lines:
        for a, b in pairwise(run.routes.get(line.line, ())):
            floor = max(run.floors_passed(line, a, b), default=1)
            bars.append(_bar(solids.Bar(a, b, line.diameter_m), floor, "pipe", tip_key("line", line.line)))
    ground = _ground(run, colours, steel.keys()) if run.has_surroundings else None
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


def _bar(bar: solids.Bar, floor: int, look: str, tip: str | None = None) -> Json:
    start, stop = ([round(value, 3) for value in end] for end in bar[:2])
    return {"from": start, "to": stop, "thickness": bar.thickness, "floor": floor, "look": look, "tip": tip}


def _ground(run: Run, colours: dict[str, str], framed: Container[int | str]) -> Json:
    view, wind = outlines.extent(run), outlines.downwind(run)
    far, contours = view.grown(max(view.length, view.width)), outlines.contours(run)
    reaches = [outlines.reach(run, tag, radius) for tag, _, radius in outlines.reaches_of_features(run)]

    window, new = outlines.shape_of(view), streets.new_roads(run)
    paved = (feature for feature in run.features.values() if streets.is_paved(feature) and not feature.height_m)
    centres = [line for feature in paved for line in streets.centre_lines(run.shapes[feature.id])]
    leaves = [leaf for gate in streets.features_of_type(run, GATE) for leaf in streets.gate_leaves(run, gate)]

    def marks(strokes: list[outlines.Stroke], ink: str, width: float, dashes: list[int], tag: str = "") -> Json:
        return {"strokes": _rounded(strokes), "ink": ink, "width": width, "dashes": dashes, "tag": tag}

    def line(area: BaseGeometry, ink: str, width: float, dashes: list[int], tag: str = "") -> Json:
        return marks(outlines.edges(area, far), ink, width, dashes, tag)

    arrows: list[Json] = [{"way": way, "words": words} for words, way in outlines.norths(run).items()]
    arrows += [{"way": wind, "words": f"Wind from {bearing(run.summary.wind_from_degrees)}"}] if wind else []
    return {
        "land": {"corners": _rounded([run.fence])[0], "colour": LAND},
        "roads": {"rings": _rounded(outlines.rings(new)), "colour": NEW_ROAD},
        "lines": [
            marks(outlines.edges(streets.all_roads(run), view), KERB, 0.7, []),
            marks(outlines.within(centres + streets.new_centre_lines(run), view), "white", 0.9, [6, 5]),
            marks(leaves, INK, 1, []),
            line(outlines.within_setback(run), MUTED, 0.7, [7, 4]),
            line(outlines.fenced(run), INK, 1.6, []),
            *(line(area, HAZARD, 0.8, [5, 3]) for area in reaches),
            *(line(area, BLAST, 1, [10, 3, 2, 3], f"{number(limit)} kPa") for limit, area in contours.items()),
        ],
        "features": [
            _feature(run, feature, area, colours[feature.module], feature.id in framed)
            for feature in sorted(run.features.values(), key=lambda feature: -item_box(feature).area)
            if not (area := run.shapes[feature.id].geometry.intersection(window)).is_empty
        ],
        "modules": [_module(run, name, colours[name]) for name in run.modules],
        "arrows": arrows,
    }


def _feature(run: Run, feature: Entry, area: BaseGeometry, colour: str, is_framed: bool) -> Json:
    """`area` is the part in view. A rack that is shown by its steel has only its shadow here."""
    x0, y0, x1, y1 = area.bounds
    box, shape = Box(x0, y0, x1 - x0, y1 - y0), run.shapes[feature.id]
    solid = _item(run, feature, box, colour)
    if is_framed:
        solid |= _solid(box, 0, 0) | {"shades": [tint(colour, 0.12)] * 3, "edge": tint(colour, 0.4)}
    elif streets.is_paved(feature) and not feature.height_m and box.area:
        solid |= {"shades": [ROAD] * 3, "edge": ROAD if solid["ink"] == INK else solid["edge"]}
    is_round = outlines.is_round(feature) and abs(box.length - box.width) < 1e-3
    if is_round:
        area = shapely.Point(box.centre).buffer(box.length / 2, 4)
    elif shape.is_box:
        return solid
    return solid | {"round": is_round} | _prism(area)


def _prism(area: BaseGeometry) -> Json:
    """Its rings, with the inside on their left; convex parts, which hide pipes; and points along its rim."""
    if not area.area:  # a wall
        line = [tuple(at) for at in shapely.get_coordinates(area)]
        return {"rings": _rounded([line]), "parts": [], "rim": line, "inside": area.centroid.coords[0]}
    is_convex = area.convex_hull.area < 1.001 * area.area
    parts = [area.convex_hull] if is_convex else shapely.get_parts(shapely.constrained_delaunay_triangles(area))
    return {
        "rings": _rounded(outlines.rings(shapely.orient_polygons(area))),
        "parts": _rounded(ring for part in parts for ring in outlines.rings(shapely.orient_polygons(part))),
        "rim": shapely.get_coordinates(area.segmentize(max(3, area.length / 100))).round(1).tolist(),
        "inside": area.representative_point().coords[0],
    }


def _module(run: Run, name: str, colour: str) -> Json:
    top = max(item.elevation_m + item.height_m for item in run.members[name])
    return _solid(area_box(run.modules[name]), 0, top) | {"tag": svg.shortened(name), "backing": tint(colour, 0.2)}


def _rounded(strokes: Iterable[outlines.Stroke]) -> list[outlines.Stroke]:
    return [[(round(x, 3), round(y, 3)) for x, y in stroke] for stroke in strokes]
