"""The lines on the ground that the plans, the 3D view and the DXF share, in site coordinates."""

import math
from collections import defaultdict
from collections.abc import Iterable

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.plant.grid import turned
from plotplan.results.run import Entry, Point, Run, area_box, bounds, common, front_of, item_box, road_of

Stroke = list[Point]

_QUARTER = 32  # chords to a quarter circle; they stray by 3 cm in 100 m


def shape_of(box: Box) -> BaseGeometry:
    """A point or a line, if it has no area."""
    return shapely.MultiPoint(corners(box)).convex_hull


def corners(box: Box) -> Stroke:
    return [*box.corners]


def diagonals(box: Box) -> list[Stroke]:
    """The usual sign of an opening in a floor."""
    return [corners(box)[::2], corners(box)[1::2]]


def front_mark(item: Entry, most: float) -> Stroke:
    """A chevron in the item that points at the middle of its front, at most so deep. Empty if it has no front."""
    if not (way := front_of(item)):
        return []
    tip, depth = item.length_m / 2, min(most, 0.3 * item.length_m, 0.5 * item.width_m)
    shape = (tip - depth, 0.8 * depth), (tip, 0), (tip - depth, -0.8 * depth)
    return pointing(shape, (item.site_x_m, item.site_y_m), way)


def rings(area: BaseGeometry, window: Box | None = None) -> list[Stroke]:
    """Those of its holes too. With a window, they bound the part of the area within it."""
    parts = shapely.get_parts(area.intersection(shape_of(window)) if window else area)
    return [[*ring.coords][:-1] for ring in shapely.get_rings(parts)]


def edges(area: BaseGeometry, window: Box) -> list[Stroke]:
    """The stretches of its outline within the window."""
    if area.is_empty:
        return []
    parts = shapely.get_parts(shapely.line_merge(area.boundary.intersection(shape_of(window))))
    return [[*part.coords] for part in parts if part.length]


def within(strokes: Iterable[Stroke], window: Box) -> list[Stroke]:
    parts = shapely.get_parts([shapely.LineString(stroke).intersection(shape_of(window)) for stroke in strokes] or None)
    return [[*part.coords] for part in parts if part.length]


def fenced(run: Run) -> BaseGeometry:
    return shapely.Polygon(run.fence)


def within_setback(run: Run) -> BaseGeometry:
    """Where footprints may lie. Empty without a setback."""
    setback = run.summary.setback_m
    return fenced(run).buffer(-setback, _QUARTER) if setback else shapely.Polygon()


def contours(run: Run) -> dict[float, BaseGeometry]:
    """For each limit in kPa, lowest first, the ground on which some blast exceeds it."""
    circles = defaultdict(list)
    for row in run.contours:
        circles[row.limit_kpa].append(_circle(run.things[row.hazard_id], row.radius_m))
    return {limit: shapely.union_all(circles[limit]) for limit in sorted(circles)}


def reach(run: Run, tag: str, radius: float) -> BaseGeometry:
    """A circle, or a diamond where distance is rectilinear."""
    return _circle(run.things[tag], radius, _QUARTER if run.summary.risk_distance == "euclidean" else 1)


def reaches_of_features(run: Run) -> list[tuple[str, str | None, float]]:
    """The feature, the scenario if it has any, and the radius."""
    return [(tag, *each) for tag in run.hazards if tag in run.features for each in run.reaches(tag).items()]


def _circle(thing: Entry, radius: float, chords: int = _QUARTER) -> BaseGeometry:
    return shapely.Point(thing.site_x_m, thing.site_y_m).buffer(radius, chords)


def is_round(feature: Entry) -> bool:
    """A circle; or a square tank, which is drawn as the circle in its box."""
    if feature.shape != "box":
        return feature.shape == "circle"
    is_tank = any(word in (feature.type or "").lower() for word in ("tank", "sphere"))
    return is_tank and feature.site_length_m > 0 and math.isclose(feature.site_length_m, feature.site_width_m)


def clearance(run: Run, feature: Entry) -> BaseGeometry:
    """The ground that footprints keep off."""
    if (shape := run.shapes[feature.id]).is_box:
        return shape_of(shape.box.grown(feature.clearance_m))
    return shape.core.buffer(shape.radius + feature.clearance_m, _QUARTER // 2)


def norths(run: Run) -> dict[str, Point]:
    """Unit vectors by their names: the survey's, and the plant's if that differs. None where north means nothing."""
    if run.grid.degrees % 360:
        return {"N": turned(0, 1, -run.grid.degrees), "Plant N": (0, 1)}
    return {"N": (0, 1)} if run.summary.anchored or downwind(run) else {}


def downwind(run: Run) -> Point | None:
    """A unit vector."""
    if run.summary.wind_from_degrees is None:
        return None
    angle = math.radians(run.summary.wind_from_degrees + run.grid.degrees)
    return -math.sin(angle), -math.cos(angle)


def pointing(shape: Iterable[Point], centre: Point, direction: Point) -> Stroke:
    """The shape, with its origin at `centre` and its x axis turned and scaled to the vector `direction`."""
    (x, y), (dx, dy) = centre, direction
    return [(x + a * dx - b * dy, y + a * dy + b * dx) for a, b in shape]


def built_up(run: Run) -> Box:
    """Around the modules, their access spaces, and any item that an evaluated layout puts outside them."""
    return bounds([*map(area_box, (*run.modules.values(), *run.access_spaces)), *map(item_box, run.items.values())])


def extent(run: Run) -> Box:
    """What a view of the whole site shows. A distant neighbour or a wide contour may not shrink the plant to a dot."""
    racks = [] if run.features else run.racks  # one may lead to a feature that is too far away to show
    streets = *map(area_box, racks), *(road_of(road).box for road in run.roads)
    core = bounds([built_up(run), *streets, *(Box(x, y, 0, 0) for x, y in run.fence)])
    side = max(core.length, core.width)
    window = core.grown(0.5 * side if run.fence else max(side, 500))
    near = (common(item_box(feature), window) for feature in run.features.values())
    core = bounds([core, *filter(None, near)])
    window = core.grown(0.1 * min(core.length, core.width))
    reached = (common(_centre(run, row.hazard_id).grown(row.radius_m), window) for row in run.contours)
    return bounds([core, *filter(None, reached)])


def _centre(run: Run, tag: str) -> Box:
    return Box(run.things[tag].site_x_m, run.things[tag].site_y_m, 0, 0)
