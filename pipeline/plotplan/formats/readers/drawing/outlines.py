"""A drawn shape in the keys of a feature: a box, a circle, an outline or a path. Each has the box of what is drawn."""

from typing import NamedTuple

import numpy as np
import shapely

from plotplan.formats.checking.shape_checks import polygon_fault
from plotplan.formats.readers.drawing.shapes import FLATNESS, TOUCHING, Bounds, Point, Shape
from plotplan.plant import shapes

MOST_CORNERS = 500  # a solver looks at each of them for every move near the feature
_DIGITS = 6  # of metres; CAD's arithmetic leaves noise far below that
_NOISE = 10.0**-_DIGITS
_FEWEST_IN_A_CIRCLE = 16
_SMALLEST_ISLAND = 2  # metres across; a smaller one is a manhole, or the room round a text
_IN_THE_FENCE = 1  # metres

Keys = dict[str, float | list[Point]]


class Outlined(NamedTuple):
    keys: Keys
    remark: str = ""  # how it differs from what is drawn


def box_of(shape: Shape) -> dict[str, float]:
    west, south, east, north = (round(side, _DIGITS) for side in shape.box)
    return {"x": west, "y": south, "length": round(east - west, _DIGITS), "width": round(north - south, _DIGITS)}


def gate_of(shape: Shape, fence: list[Point] | None) -> Outlined:
    """The symbol's middle. Its leaves swing to one side, so one that stands in the fence is put onto that."""
    hull = shape.geometry.convex_hull
    point = hull.centroid
    if fence and hull.length and (ring := shapely.LinearRing(fence)).distance(hull) <= _IN_THE_FENCE:
        point = ring.interpolate(ring.project(point))
    return Outlined({"x": round(point.x, _DIGITS), "y": round(point.y, _DIGITS)})


def outlined(shape: Shape, is_a_street: bool) -> Outlined:
    """What a road or a rack goes round is open ground. Any other feature takes all that it encloses."""
    if path := _path(shape, is_a_street):
        return path
    box, (area, remark) = box_of(shape), _area(shape)
    islands = [ring for ring in shapely.get_rings(area)[1:] if is_a_street and _is_an_island(ring)]
    if not area.area:
        return Outlined({**box})
    area = shapely.Polygon(area.exterior, islands)
    if box["length"] * box["width"] - area.area <= TOUCHING * (box["length"] + box["width"]):
        return Outlined({**box}, remark)
    if not islands and (circle := _circle(area.exterior, shape)):
        return Outlined(circle, remark)
    thinned, stray = _thinned(area, shape.is_curved)
    corners = _stretched(shapely.get_coordinates(_opened(thinned).exterior)[:-1], shape.box)
    if polygon_fault(tuple(corners), "outline"):  # a sliver may not survive rounding
        return Outlined({**box}, "taken as their bounding boxes")
    return Outlined({"outline": corners}, remark or stray)


def _path(shape: Shape, is_a_street: bool) -> Outlined | None:
    """None unless a centre line with one width tells the whole shape."""
    if not (shape.has_two_ends or (shape.centre_line and is_a_street)):
        return None
    line, remark = _thinned(shapely.LineString(shape.centre_line), shape.is_curved)
    path = _rounded(shapely.get_coordinates(line))
    if shape.band is None:
        return Outlined({"path": path}, remark)
    if shape.width < TOUCHING or line.length < 2 * TOUCHING:
        return None
    swollen = shapes.Shape.of_path(path, shape.width).geometry
    if abs(swollen.area - shape.band.area) > 0.01 * swollen.area:  # it tapers, or its block is stretched
        return None
    # Layouts for release 1.1 rest on the boxes of what it read, and a path's ends and sharp corners may have others.
    if not shape.type and not np.allclose(swollen.bounds, shape.box, rtol=0, atol=2 * _NOISE):
        return None
    return Outlined({"path": path, "width": round(shape.width, _DIGITS)}, remark)


def _area(shape: Shape) -> tuple[shapely.Geometry, str]:
    """One polygon round all its parts, unless they lie on one line."""
    parts = shapely.get_parts(shapely.get_parts(shape.geometry))
    if len(parts) == 1 and parts[0].area:
        return parts[0], ""
    lines = shapely.union_all([part for part in parts if not part.area])
    whole = shapely.union_all([*parts, *shapely.get_parts(shapely.polygonize([lines]))])
    if isinstance(whole, shapely.Polygon) or not (hull := whole.convex_hull).area:
        return whole, ""
    joined = whole.buffer(TOUCHING, cap_style="square", join_style="mitre").intersection(shapely.box(*shape.box))
    # Walls with a door in them enclose nothing, yet nothing may stand between them.
    if isinstance(joined, shapely.Polygon) and shapely.Polygon(joined.exterior).area > hull.area / 2:
        return joined, ""
    return hull, "taken as their convex hulls, as they are not one closed shape"


def _is_an_island(ring: shapely.Geometry) -> bool:
    return not shapely.Polygon(ring).buffer(-_SMALLEST_ISLAND / 2).is_empty


def _circle(ring: shapely.Geometry, shape: Shape) -> Keys | None:
    _, _, length, width = box_of(shape).values()
    radius, centre = max(length, width) / 2, shapely.Point(shape.centre)
    is_round = radius - ring.distance(centre) <= 2 * FLATNESS and ring.hausdorff_distance(centre) <= radius + TOUCHING
    if not is_round or abs(length - width) > TOUCHING or len(ring.coords) < _FEWEST_IN_A_CIRCLE or radius < TOUCHING:
        return None
    return {"x": round(centre.x, _DIGITS), "y": round(centre.y, _DIGITS), "diameter": min(length, width)}


def _thinned(geometry: shapely.Geometry, is_curved: bool) -> tuple[shapely.Geometry, str]:
    tolerance = FLATNESS if is_curved else _NOISE
    while shapely.get_num_coordinates(thinned := geometry.simplify(tolerance)) > MOST_CORNERS and tolerance < 1:
        tolerance = max(FLATNESS, 2 * tolerance)
    return thinned, f"followed only within {tolerance:g} m, to spare corners" * (tolerance > FLATNESS)


def _opened(area: shapely.Geometry) -> shapely.Geometry:
    """An outline is one ring, so a slit 2 mm wide leads to each island."""
    for _ in range(len(area.interiors)):
        if area.interiors:
            slit = shapely.shortest_line(area.exterior, shapely.MultiLineString([*area.interiors]))
            area = max(shapely.get_parts(area.difference(slit.buffer(TOUCHING, cap_style="square"))), key=shapely.area)
    return area


def _stretched(corners: np.ndarray, box: Bounds) -> list[Point]:
    """Chords fall short of a curve, so the outermost corners move out to it. That keeps the feature's centre."""
    for axis in (0, 1):
        corners[:, axis] = corners[:, axis].clip(box[axis], box[axis + 2])
        corners[[corners[:, axis].argmin(), corners[:, axis].argmax()], axis] = box[axis], box[axis + 2]
    return _rounded(corners)


def _rounded(points: np.ndarray) -> list[Point]:
    return [(round(x, _DIGITS), round(y, _DIGITS)) for x, y in points.tolist()]
