"""The plot plan; and, if its tags would have no room, what is built on it enlarged, in as many parts as it takes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import shapely

from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE
from plotplan.report import outlines
from plotplan.report.cad.hidden_lines import paths
from plotplan.report.cad.layers import on_floor
from plotplan.report.cad.marks import Line, Mark, Text
from plotplan.report.sheets.dimensions import Span, point
from plotplan.report.sheets.gaps import Gap, gaps
from plotplan.report.sheets.lettering import shortened
from plotplan.report.sheets.panels import Panel
from plotplan.report.sheets.paper import SCALES
from plotplan.report.sheets.view import Margins, Subject, View, heart, point_sign
from plotplan.results.run import Point, area_box, bounds, common, item_box

GROUND = ("PAVING", "ROADS", "ROAD-CENTRES", "EXISTING", "EXISTING-ROAD-CENTRES", "EXISTING-RACK-BENTS", "GATES")
ON_EVERY_FLOOR = ("MODULES", "RACK-AREAS", "RACKS", "RACK-BENTS")

_MARGINS = Margins(13, 13, 13, 13)
_AROUND = 8  # millimetres of ground beyond what must be shown
_NAMED_FEATURES = 60  # the largest in a view; points are always named
_FIRST_PART = 2  # its sheet


def site_plans(subject: Subject) -> list[Panel]:
    run, room, found = subject.run, subject.paper.room, gaps(subject.run)
    legible = min(subject.legible_scale(module, run.members[name]) for name, module in run.modules.items())
    scale, [window] = _fitted(outlines.extent(run), room, 1)
    parts: dict[Box, int] = {}
    if scale > legible:
        built = outlines.built_up(run)
        larger, tiles = _fitted(built, room, len(_tiles(built, legible, room)))
        around = common(_MARGINS.widest(built.centre, larger, room), window) or built
        if len({tile.x for tile in tiles}) == 1:  # where it is not cut, it takes in the surroundings that have room
            tiles = [tile._replace(x=around.x, length=around.length) for tile in tiles]
        if len({tile.y for tile in tiles}) == 1:
            tiles = [tile._replace(y=around.y, width=around.width) for tile in tiles]
        used = (tile for tile in tiles if any(item_box(item).gap(tile) < 0 for item in run.items.values()))
        parts = {tile: sheet for sheet, tile in enumerate(used, _FIRST_PART)}

    def panel(title: str, window: Box, scale: int) -> Panel:
        draw = partial(_draw, subject, title, window, scale, found, parts)
        return Panel(title, _MARGINS.around(window, scale), draw, scale, window, alone=True)

    titles = (f"Enlarged plot plan{f', part {k + 1}' * (len(parts) > 1)}" for k in range(len(parts)))
    return [
        panel("Plot plan", window, scale),
        *(panel(title, tile, larger) for title, tile in zip(titles, parts, strict=True)),
    ]


def _tiles(box: Box, scale: int, room: Box) -> list[Box]:
    return _MARGINS.tiles(box.grown(_AROUND * scale / 1000), scale, room)


def _fitted(box: Box, room: Box, most: int) -> tuple[int, list[Box]]:
    """The largest scale at which it takes no more than so many parts."""
    possible = (scale for scale in SCALES if box.area * (1000 / scale) ** 2 <= most * room.area)
    return next((scale, tiles) for scale in possible if len(tiles := _tiles(box, scale, room)) <= most)


def _draw(
    subject: Subject, title: str, window: Box, scale: int, found: Sequence[Gap], parts: Mapping[Box, int], corner: Point
) -> list[Mark]:
    run, view = subject.run, View(subject, window, scale, _MARGINS, corner)
    is_whole = window not in parts
    upper = [on_floor("SHAPES", floor) for floor in {item.floor for item in run.items.values()} - {1}]
    grade = (on_floor(kind, 1) for kind in ("SHAPES", "ACCESS", "MAINTENANCE-STRIP", "KEEP-OUT"))
    labels = [*_grid(view)]  # under all else
    view.show([*GROUND, *ON_EVERY_FLOOR, "BOUNDARY", "SETBACK", *grade, *upper], upper)
    features, items = _features(view), view.boxes_of(run.items.values())
    limits = {sheet: box for tile, sheet in parts.items() if is_whole and (box := view.part(tile))}
    view.marks += paths(
        shapely.union_all([shapely.LinearRing(box.corners) for box in limits.values()], grid_size=0.01), "MATCH-LINES"
    )
    if not is_whole:
        labels += _match_lines(view, parts)
    view.cloud_changes()
    view.start_labelling(items.values())
    for label in labels:
        view.put(label)
    shortest = 3.5 * view.height if is_whole and parts else 1  # smaller gaps and modules are left to the enlarged plan
    view.dimension([*(_overall(view) if is_whole else ()), *_spans(view, found, shortest)])
    for sheet, box in limits.items():
        within = Box(box.x + 1, box.y + box.width - 12, min(50, box.length - 2), 11)
        view.marks += view.labeller.tag(Text("NOTES", f"Sheet {sheet}", corner, view.height), within, is_item=False)
    if not (is_whole and parts):
        view.tag({tag: box for tag, box in items.items() if run.items[tag].floor == 1})
        view.tag({tag: box for tag, box in items.items() if run.items[tag].floor > 1}, "OVERHEAD")
    for name, module in run.modules.items():
        if (box := view.part(area_box(module))) and min(box[2:]) > 1e-3 and max(box[2:]) > shortest:
            text = subject.tag(name)._replace(words=shortened(name, 24 * view.height, view.height, True), bold=True)
            view.marks += view.labeller.tag(text, box, is_item=False)
    for tag, box in features.items():
        view.marks += view.labeller.tag(subject.tag(tag), box, is_item=False)
    return view.finished(title.upper())


def _grid(view: View) -> Iterator[Text]:
    """Draws its lines, and gives their labels."""
    step = next(s * 10**k for k in range(9) for s in (1, 2, 5) if s * 10**k * view.ratio >= 14 * view.height)
    for axis, letter in enumerate("EN"):
        low, first, last = view.window[axis], view.box[1 - axis], view.box[1 - axis] + view.box[3 - axis]
        for k in range(math.ceil(low / step), 1 + math.floor((low + view.window[2 + axis]) / step)):
            along = view.at((k * step, k * step))[axis]
            view.marks.append(Line("GRID", point(axis, along, first), point(axis, along, last)))
            at = point(axis, along, first - 3 if axis else last + 3)
            yield Text("NOTES", f"{letter} {k * step}", at, view.height, upright=bool(axis))


def _features(view: View) -> dict[str, Box]:
    """Draws the sign of each point, and gives what the names point at."""
    run, points, areas = view.subject.run, {}, {}
    for tag, part in zip(run.shapes, view.parts([shape.geometry for shape in run.shapes.values()]), strict=True):
        if part.length:
            areas[tag] = part
        elif not part.is_empty:
            points[tag] = Box.around(part.centroid.x, part.centroid.y, 2.4, 2.4)
            view.marks += point_sign(part.coords[0]) if run.features[tag].type != GATE else []
    largest = sorted(areas, key=lambda tag: -areas[tag].area)[:_NAMED_FEATURES]
    return points | {tag: heart(areas[tag]) for tag in largest}


def _match_lines(view: View, parts: Mapping[Box, int]) -> Iterator[Text]:
    """Draws them, and gives their labels."""
    for tile, sheet in parts.items():
        if (edge := view.part(tile)) and min(edge[2:]) < 1e-2 < max(edge[2:]):
            view.marks.append(Line("MATCH-LINES", edge.corners[0], edge.corners[2]))
            axis = int(edge.width > edge.length)
            outward = math.copysign(9, edge.centre[1 - axis] - view.box.centre[1 - axis])
            at = point(axis, edge.centre[axis], edge.centre[1 - axis] + outward)
            yield Text("NOTES", f"MATCH LINE: SEE SHEET {sheet}", at, view.height, upright=bool(axis), bold=True)


def _overall(view: View) -> Iterator[Span]:
    """Of the fence, or else of all the modules. They run under the plan and on its right."""
    run = view.subject.run
    corners = run.fence or [corner for module in run.modules.values() for corner in area_box(module).corners]
    points, outer = [*map(view.at, corners)], view.box.grown(7)
    box = bounds(Box(*at, 0, 0) for at in points)
    for axis, across in enumerate((outer.y, outer.x + outer.length)):
        sides = (
            [at for at in points if abs(at[axis] - end) < 2e-3 * view.ratio]
            for end in (box[axis], box[axis] + box[2 + axis])
        )
        start, end = (min(side, key=lambda at: abs(at[1 - axis] - across)) for side in sides)
        yield Span(start, end, axis, across)


def _spans(view: View, found: Sequence[Gap], shortest: float) -> Iterator[Span]:
    for axis, low, high, first, last in found:
        (x, y), sides = point(axis, low, first), point(axis, high - low, last - first)
        box = view.part(Box(x, y, *sides))
        if box and box[2 + axis] >= max(shortest, view.ratio * (high - low) - 1e-6):
            places = [box[1 - axis] + share * box[3 - axis] for share in (0.5, 0.3, 0.7, 0.15, 0.85)]
            sides = point(axis, max(0, box[2 + axis] - 2), 3 * view.height)
            across = places[view.labeller.clearest(sides, [point(axis, box.centre[axis], each) for each in places])]
            yield Span(point(axis, box[axis], across), point(axis, box[axis] + box[2 + axis], across), axis, across)
