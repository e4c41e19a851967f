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
            x, y, *sides = _around(distinct)
            length, width = (side * (side >= SURVEY_ERROR) for side in sides)  # or a line would gain an area
            return cls(Box(x, y, length, width), tuple(distinct), is_box=not (length and width))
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
        return (self.core.distance(geometry_of(box)) or -self._depth_in(box)) - self.radius

    def gap_to(self, other: "Shape") -> float:
        if self.is_box or other.is_box:
            return other.gap(self.box) if self.is_box else self.gap(other.box)
        return self.core.distance(other.core) - self.radius - other.radius

    def swollen(self, by: float) -> BaseGeometry:
        """All within this straight distance, with its arcs cut short. Swollen whole, it would lose shallow hollows."""
        rims = shapely.buffer(shapely.linestrings(self.edges), self.radius + by, quad_segs=CIRCLE_SIDES // 4)
        return shapely.union_all([self.core, *rims])

    def distance_to(self, x: float, y: float) -> float:
        """In a straight line, from its nearest point."""
        return max(0, self.core.distance(shapely.Point(x, y)) - self.radius)

    def _depth_in(self, box: Box) -> float:
        """How far `core` reaches into a box that it meets. Seen as a hipped roof, that is at a corner or on a ridge."""
        if (half := min(box.length, box.width) / 2) <= 0:
            return 0
        tops = box.grown(-half).corners
        ridges = [shapely.MultiPoint(ends).convex_hull for ends in (tops[::2], *zip(box.corners, tops, strict=True))]
        points = shapely.get_coordinates([self.core, *shapely.intersection(self.core, ridges)])
        return max(0, -min(box.gap(Box(x, y, 0, 0)) for x, y in points.tolist()))


def _around(points: Sequence[Pair]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))
