"""Where on the site a rule is broken, as shapes for the page to draw."""

from collections.abc import Sequence
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.editor.limits import spaces_on_site
from plotplan.editor.state import Evaluated
from plotplan.layout.layout import site_box
from plotplan.layout.obstacles import piece_name
from plotplan.layout.roads import Road
from plotplan.layout.violation import Violation
from plotplan.plant.box import Box
from plotplan.plant.records.site import ROAD
from plotplan.plant.shapes import geometry_of

# An item may have the name of a module, so only the rule tells which one an id means.
_ON_MODULES = "site.", "modules.", "free_area", "max_length", "max_width", "side_step", "max_imbalance", "max_weight"
_AT_THE_FENCE = "site.boundary", "site.setback", "site.fence_overpressure"
_BETWEEN_CENTRES = "upwind", "elevation", "drop", "stacks", "rows", "side_by_side", "modules.same_as"


def mark_of(now: Evaluated, violation: Violation, roads: Sequence[Road] = ()) -> dict[str, Any]:
    """The outlines of what breaks it; the `area` that is at fault, or the `line` that is too short or too long."""
    new_roads = {piece_name(ROAD, k): geometry_of(road.box) for k, road in enumerate(roads)}
    things, shapes = [], []
    for k, tag in enumerate(violation.ids[:2]):
        if kind := _kind(now, violation.rule, k, tag):
            things.append({"kind": kind, "id": tag})
            is_module = kind == "module"
            shapes.append(geometry_of(now.layout[tag].site_box) if is_module else now.placed[tag].outline.geometry)
        elif tag in new_roads:
            shapes.append(new_roads[tag])
    shapes = shapes or [geometry_of(site_box(now.layout))]
    fault = _fault(now, violation, shapes)
    return {
        "rule": violation.rule,
        "message": violation.message,
        "things": things,
        "outlines": [ring for shape in shapes for ring in _rings(shape)],
        "areas": _rings(fault),
        "line": _points(fault) if isinstance(fault, shapely.LineString) else None,
        "at": _points((shapes[0] if fault.is_empty else fault).centroid)[0],
    }


def _kind(now: Evaluated, rule: str, position: int, tag: str) -> str | None:
    kinds = [("item", now.plant.items.keys()), ("feature", now.plant.features.keys()), ("module", now.layout.keys())]
    if rule.startswith(_ON_MODULES) and rule != "site.fence_overpressure":
        kinds = kinds[1:] if rule == "site.features" and position else kinds[::-1]
    return next((kind for kind, names in kinds if tag in names), None)


def _fault(now: Evaluated, violation: Violation, shapes: list[BaseGeometry]) -> BaseGeometry:
    rule, own = violation.rule, shapes[0]
    if rule in _AT_THE_FENCE:
        fence = shapely.Polygon(now.plant.fence)
        return own.difference(fence) if rule == "site.boundary" else shapely.shortest_line(own, fence.exterior)
    if rule == "access":
        placed = now.placed[violation.ids[0]]
        spaces = shapely.union_all([geometry_of(space) for space in spaces_on_site(now, placed)])
        if shapes[1:]:
            return spaces.intersection(shapes[1])
        is_fence = violation.required is None
        inside = shapely.Polygon(now.plant.fence) if is_fence else geometry_of(now.layout[placed.module].site_box)
        return spaces.difference(inside)
    if rule == "keep_out":
        placed = now.placed[violation.ids[0]]
        pose, zones = now.layout[placed.module].pose, now.plant.structure_of(placed.module).keep_out
        boxes = (Box(z.x, z.y, z.length, z.width) for z in zones if z.floors is None or {*z.floors} & {*placed.floors})
        barred = shapely.union_all([geometry_of(pose.box(box)) for box in boxes])
        return barred.intersection(geometry_of(placed.site_box.grown(placed.item.clearance)))
    if not shapes[1:]:
        return shapely.Polygon()
    if rule in _BETWEEN_CENTRES:
        return shapely.LineString([own.centroid, shapes[1].centroid])
    overlap = own.intersection(shapes[1])
    return overlap if overlap.area else _across(own, shapes[1])


def _across(a: BaseGeometry, b: BaseGeometry) -> BaseGeometry:
    """The shortest line between them; where two sides face each other, the one in the middle."""
    shortest = shapely.shortest_line(a, b)
    facing = a.intersection(b.buffer(shortest.length + 1e-3))
    if facing.is_empty:
        return shortest
    return shapely.shortest_line(a, shapely.get_point(shapely.shortest_line(facing.centroid, b), 1))


def _rings(shape: BaseGeometry) -> list[list[list[float]]]:
    return [_points(part.exterior) for part in shapely.get_parts(shape) if part.area]


def _points(shape: BaseGeometry) -> list[list[float]]:
    return shapely.get_coordinates(shape).round(3).tolist()
