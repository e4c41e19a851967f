"""How pipes look in a plan: as they are routed, or else as they are priced."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from markupsafe import Markup

from plotplan.layout.pipework import Point as Point3D
from plotplan.plant.box import Box
from plotplan.report.drawing import svg
from plotplan.report.drawing.painter import Painter, thing_key
from plotplan.report.drawing.palette import BROKEN, PIPE
from plotplan.results.run import Entry, Point, common


def pipes(painter: Painter, lines: Iterable[Entry], module: str | None = None) -> Markup:
    """In a module's plan, lines end at the edge of the view."""
    run = painter.run
    marks = [(_routed if line.line in run.routes else _estimated)(painter, line, module) for line in lines]
    opacity = 0.8 if painter.floor or run.is_routed or (painter.pen < 1 and run.summary.anchored) else 0.45
    return svg.group(filter(None, marks), stroke=PIPE, stroke_width=1.1 * painter.pen, opacity=opacity)


def _routed(painter: Painter, line: Entry, module: str | None) -> Markup:
    """To scale, unless that is too thin to see."""
    sheet, window = painter.sheet, painter.sheet.area.grown(6)
    width = max(1.1 * painter.pen, line.diameter_m * sheet.scale)
    strokes: list[list[Point]] = []
    bends: list[Markup] = []
    risers, route = [], painter.run.routes[line.line]
    for a, b in pairwise(route):
        if _is_shown(painter, line, module, a, b):
            ends = [sheet.point(a[:2]), sheet.point(b[:2])]
            if a[2] == b[2]:
                strokes += _clipped(ends, window)
                is_bend = b != route[-1] and window.gap(Box(*ends[1], 0, 0)) <= 0
                bends += [svg.circle(ends[1], width / 2, fill=PIPE, stroke="none")] * (is_bend and width > 2)
            elif window.gap(Box(*ends[0], 0, 0)) <= 0:
                risers.append(svg.circle(ends[0], 0.5 * width + 0.6 * painter.pen, fill="white"))
    if not strokes and not risers:
        return Markup()
    marks = [svg.path(*strokes, stroke_width=width)] if strokes else []
    return svg.group([*marks, *bends, *risers], class_="pipe", data_thing=thing_key("line", line.line))


def _is_shown(painter: Painter, line: Entry, module: str | None, a: Point3D, b: Point3D) -> bool:
    """What runs on a rack is on every floor of the site."""
    floors = painter.run.floors_passed(line, a, b, module)
    return painter.floor is None or not floors or painter.floor in floors


def _estimated(painter: Painter, line: Entry, module: str | None) -> Markup:
    run, sheet, floor = painter.run, painter.sheet, painter.floor
    leaves, arrives = run.nozzle_floors(line)
    if floor not in (None, leaves, arrives):
        return Markup()
    points = [sheet.point(point) for point in run.estimate(line)]
    on_sheet = sheet.area.gap(Box(*points[-1], 0, 0)) <= 0
    ends_here = on_sheet and module in (None, run.things[line.to_id].module)
    marks = []
    if floor in (None, leaves):
        strokes = [*_clipped(points, sheet.area.grown(6))]
        dashes = None if line.scope in run.modules and not line.unrouted_because else painter.dashes(5, 3)
        marks.append(svg.path(*strokes, stroke_dasharray=dashes))
        if line.unrouted_because and strokes:
            marks.append(_cross(max(strokes, key=lambda stroke: math.dist(*stroke)), 3.5 * painter.pen))
    for side, at, on in ((line.from_side, points[0], leaves), (line.to_side, points[-1], arrives)):
        if side and floor in (None, on) and sheet.area.grown(1).gap(Box(*at, 0, 0)) <= 0:
            marks.append(svg.circle(at, 1.3 * painter.pen, fill=PIPE, class_="nozzle"))
    if floor in (leaves, arrives) and leaves != arrives and ends_here:
        marks.append(svg.circle(points[-1], 2.6 * painter.pen, fill="white"))
    kind, ink = ("pipe unrouted", BROKEN) if line.unrouted_because else ("pipe", None)
    return svg.group(marks, class_=kind, stroke=ink, data_thing=thing_key("line", line.line))


def _cross(stroke: list[Point], size: float) -> Markup:
    x, y = ((first + second) / 2 for first, second in zip(*stroke, strict=True))
    return svg.path(*([(x - size, y - way), (x + size, y + way)] for way in (size, -size)), stroke_width=size / 2)


def _clipped(points: list[Point], window: Box) -> Iterator[list[Point]]:
    """Each stretch runs along an axis, so it is a box of no area."""
    for (x0, y0), (x1, y1) in pairwise(points):
        if part := common(Box(min(x0, x1), min(y0, y1), abs(x1 - x0), abs(y1 - y0)), window):
            yield [(part.x, part.y), (part.x + part.length, part.y + part.width)]
