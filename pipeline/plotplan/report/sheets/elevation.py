"""A module from the south, or from the east if it is longer that way."""

from functools import partial

import shapely

from plotplan.plant.box import Box
from plotplan.report.cad import hidden_lines
from plotplan.report.cad.marks import Line, Mark, Text
from plotplan.report.equipment import parts_of
from plotplan.report.outlines import shape_of
from plotplan.report.parts import Outline, X, Y
from plotplan.report.sheets.changes import clouds
from plotplan.report.sheets.dimensions import Span
from plotplan.report.sheets.panels import Panel
from plotplan.report.sheets.paper import SCALES
from plotplan.report.sheets.view import Margins, Subject, View, heart
from plotplan.results.run import Entry, Point, area_box, item_box

_MARGINS = Margins(25, 15, 14, 12)


def elevation(subject: Subject, module: Entry, plan: Box, scale: int) -> Panel:
    """It has the scale of the plans, unless it is too large for the sheet at that."""
    along, room = int(plan.width > plan.length), subject.paper.room
    tops = (item.elevation_m + item.height_m for item in subject.run.members[module.module])
    window = Box(plan[along], 0, plan[2 + along], max((module.floors_built - 1) * module.floor_height_m, *tops))
    sizes = ((each, _MARGINS.around(window, each)) for each in SCALES if each >= scale)
    scale, size = next((each, size) for each, size in sizes if size[0] <= room.length and size[1] <= room.width)
    return Panel(module.module, size, partial(_draw, subject, module, along, window, scale), scale, plan)


def _draw(subject: Subject, module: Entry, along: int, window: Box, scale: int, corner: Point) -> list[Mark]:
    view, items = View(subject, window, scale, _MARGINS, corner), subject.run.members[module.module]
    boxes = {item.id: _box(view, item_box(item), along, item.elevation_m, item.height_m) for item in items}
    levels = [floor * module.floor_height_m for floor in range(module.floors_built)]
    structure = _box(view, area_box(module), along, 0, levels[-1])
    (left, ground), (right, _) = structure.corners[:2]
    heights = {level: view.at((0, level))[1] for level in (*levels, window.width)}
    tallest = max(boxes.values(), key=lambda box: box.y + box.width)
    view.marks.append(Line("DECKS", view.box.corners[0], view.box.corners[1]))
    view.marks += (Line("DECKS", (left, heights[level]), (right, heights[level])) for level in levels[1:])
    view.marks += (Line("RULES", (x, ground), (x, ground + structure.width)) for x in (left, right) if levels[1:])
    for level, y in heights.items():
        view.marks.append(
            Line("CENTRE-LINES", (view.box.x - 3, y), (left if level in levels else tallest.centre[0], y))
        )
    seen, behind = _add_equipment(view, items, along)
    view.marks += clouds(shape_of(box) for tag, box in boxes.items() if tag in subject.changes.things)
    view.start_labelling((seen | behind).values())
    for level, y in heights.items():
        view.put(Text("NOTES", f"EL {level:+.3f}", (view.box.x - 4, y), view.height, "right"))
    view.dimension([Span((left, ground), (right, ground), 0, ground - 12)])
    view.tag(seen)
    view.tag(behind, "HIDDEN")
    return view.finished(f"ELEVATION LOOKING {'WEST' if along else 'NORTH'}")


def _box(view: View, plan: Box, along: int, foot: float, height: float) -> Box:
    return Box(*view.at((plan[along], foot)), view.ratio * plan[2 + along], view.ratio * height)


def _add_equipment(view: View, items: list[Entry], along: int) -> tuple[dict[str, Box], dict[str, Box]]:
    """What is hidden of a body is dashed. Gives what the tags point at: of the items in sight, and of the rest."""
    parts = [(part, None if k else item.id) for item in items for k, part in enumerate(parts_of(item))]
    parts.sort(key=lambda each: each[0].bounds.high[X] if along else -each[0].bounds.low[Y])
    drawn = [part.seen_along(X if along else Y) for part, _ in parts]
    drawn = [Outline([*map(view.at, points)], view.ratio * radius) for points, radius in drawn]
    in_sight, behind = {}, {}
    for (_, tag), outline, (area, cover) in zip(parts, drawn, hidden_lines.covered(drawn), strict=True):
        view.marks += hidden_lines.left(outline, area, cover, "SHAPES")
        if tag is not None:
            seen = max(shapely.get_parts(area.difference(cover)), key=lambda part: part.area, default=area)
            if seen.area > 0.1 * area.area:
                in_sight[tag] = heart(seen)
            else:
                behind[tag] = heart(area)
            if (hidden := area.exterior.intersection(cover)).length > 0.25 * area.length:
                view.marks += hidden_lines.paths(hidden, "HIDDEN")
    return in_sight, behind
