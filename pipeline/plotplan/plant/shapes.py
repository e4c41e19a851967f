"""Shapes in plan, on the plant grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.plant.orientation import Pair

SURVEY_ERROR = 0.005  # metres, by which a surveyed rectangle may miss the grid and still lie along it
CIRCLE_SIDES = 64


def geometry_of(box: Box) -> BaseGeometry:
    """A point or a line, if it has no area."""
    return shapely.MultiPoint(box.corners).convex_hull


@dataclass(frozen=True)
class Shape:
    """Of a feature: all that lies within `radius` of a polygon, a line or a point."""

    box: Box  # around it
    corners: tuple[Pair, ...]  # anticlockwise; of a circle, its centre alone
    radius: float = 0
    is_box: bool = False  # a rectangle along the grid, or a point. Rules then take `box` for it.
    path: tuple[Pair, ...] = ()  # the centre line, if it was given by one
    width: float = 0  # across `path`
    holes: tuple[tuple[Pair, ...], ...] = ()  # what a path encloses, clockwise

    @classmethod
    def of_box(cls, x: float, y: float, length: float, width: float) -> "Shape":
        return cls(box := Box(x, y, length, width), box.corners, is_box=True)

    @classmethod
    def of_circle(cls, centre: Pair, diameter: float) -> "Shape":
        return cls(Box.around(*centre, diameter, diameter), (centre,), diameter / 2)

    @classmethod
    def of_outline(cls, corners: Sequence[Pair]) -> "Shape":
        if len(distinct := [*dict.fromkeys(corners)]) < 3:
            box = _around(distinct)
            return cls(box, tuple(distinct), is_box=min(box.length, box.width) < SURVEY_ERROR)
        return cls._of_polygon(shapely.Polygon(distinct))

    @classmethod
    def of_path(cls, path: Sequence[Pair], width: float) -> "Shape":
        swollen = shapely.LineString(path).buffer(width / 2, cap_style="flat", join_style="mitre", mitre_limit=2)
        parts = shapely.get_parts(swollen)  # a path that doubles back on itself may leave slivers
        return cls._of_polygon(max(parts, key=shapely.area), tuple(path), width)

    @classmethod
    def _of_polygon(cls, polygon: BaseGeometry, path: tuple[Pair, ...] = (), width: float = 0) -> "Shape":
        corners, *holes = (
            tuple((x, y) for x, y in ring.coords[:-1]) for ring in shapely.get_rings(shapely.orient_polygons(polygon))
        )
        box = _around(corners)
        is_box = not holes and polygon.buffer(SURVEY_ERROR, join_style="mitre").covers(geometry_of(box))
        return cls(box, corners, 0, is_box, path, width, tuple(holes))

    @cached_property
    def core(self) -> BaseGeometry:
        """It, less its radius."""
        if self.is_box:
            return geometry_of(self.box)
        if len(self.corners) < 3:
            return shapely.MultiPoint(self.corners).convex_hull
        return shapely.Polygon(self.corners, self.holes)

    @cached_property
    def geometry(self) -> BaseGeometry:
        """A circle is a polygon whose corners lie on it."""
        return self.core.buffer(self.radius, quad_segs=CIRCLE_SIDES // 4) if self.radius else self.core

    @cached_property
    def edges(self) -> list[tuple[Pair, Pair]]:
        """Of `core`, which lies to their left. That of a point has no length."""
        rings = [self.box.corners] if self.is_box else [self.corners, *self.holes]
        edges = [(a, b) for ring in rings for a, b in zip(ring, [*ring[1:], ring[0]], strict=True)]
        return [(a, b) for a, b in edges if a != b] or edges[:1]

    def gap(self, box: Box) -> float:
        """As between boxes, if it is one; else in a straight line. It is negative where they overlap."""
        if self.is_box:
            return self.box.gap(box)
        if distance := self.core.distance(geometry_of(box)):
            return distance - self.radius
        common = self.core.intersection(geometry_of(box))
        if common.area:
            return -2 * shapely.maximum_inscribed_circle(common).length
        return min(0, max(_around(shapely.get_coordinates(common).tolist()).gap(box), -min(box[2:]))) - self.radius

    def distance_to(self, x: float, y: float) -> float:
        """In a straight line, from its nearest point."""
        return max(0, self.core.distance(shapely.Point(x, y)) - self.radius)


def _around(points: Sequence[Pair]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))
