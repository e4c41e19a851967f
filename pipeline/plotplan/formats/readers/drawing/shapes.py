"""What the layers hold, as shapes and texts in metres."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from plotplan.formats.draft import listed
from plotplan.formats.readers.drawing.labels import Label

Point = tuple[float, float]
Bounds = tuple[float, float, float, float]  # west, south, east, north

FLATNESS = 0.01  # metres between a curve and the chords that stand for it
TOUCHING = 0.001  # metres between ends that count as one
FILLS = ("HATCH", "MPOLYGON")


def counted(kinds: Counter[str]) -> str:
    """As in "2 LINE and 1 ARC"."""
    return listed([f"{count:,} {kind}" for kind, count in kinds.most_common()], most=20)


def bounds_of(boxes: Iterable[Bounds]) -> Bounds:
    west, south, east, north = zip(*boxes, strict=True)
    return min(west), min(south), max(east), max(north)


def area_within(points: Sequence[Point]) -> shapely.Geometry:
    """Valid, even if the ring crosses itself."""
    if len(points) < 4:
        return shapely.MultiPoint(points).convex_hull
    return shapely.make_valid(shapely.Polygon(points))


@dataclass(eq=False)
class Shape:
    kind: str
    points: list[Point]  # its line: the outer one of a hatch, the centre line of a wide polyline, the box of a block
    box: Bounds  # of the true curves, and not of their chords
    is_curved: bool = False
    label: Label | None = None
    body: shapely.Geometry | None = None  # what it covers, if `points` do not tell: a width, islands, a block's parts
    width: float = 0  # of a polyline, at its widest
    band: shapely.Geometry | None = None  # what that width covers, without what it goes round
    centre_line: list[Point] = field(default_factory=list)  # of the band, or of a road that is only a line
    islands: int = 0
    type: str = ""  # that its layer gives it

    @classmethod
    def along(cls, kind: str, points: list[Point], is_curved: bool = False) -> Self:
        return cls(kind, points, bounds_of((x, y, x, y) for x, y in points), is_curved)

    @classmethod
    def around(cls, kind: str, parts: Sequence["Shape"]) -> Self:
        west, south, east, north = box = bounds_of(part.box for part in parts)
        corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        body = shapely.GeometryCollection([*shapely.get_parts([part.geometry for part in parts])])
        return cls(kind, corners, box, any(part.is_curved for part in parts), body=body)

    @classmethod
    def of_area(cls, area: shapely.Geometry) -> Self:
        """Between lines, any of which may be curved."""
        return cls("LINE", [*area.exterior.coords], area.bounds, is_curved=True, body=area)

    @property
    def has_two_ends(self) -> bool:
        """Whether it is drawn along a centre line that is no ring."""
        return bool(self.centre_line) and math.dist(self.centre_line[0], self.centre_line[-1]) > TOUCHING

    @property
    def is_bare(self) -> bool:
        """A centre line without a width."""
        return bool(self.centre_line) and not self.width

    @property
    def is_closed(self) -> bool:
        return self.kind == "POINT" or (len(self.points) > 2 and math.dist(self.points[0], self.points[-1]) <= TOUCHING)

    @property
    def centre(self) -> Point:
        return (self.box[0] + self.box[2]) / 2, (self.box[1] + self.box[3]) / 2

    @cached_property
    def line(self) -> shapely.Geometry:
        return shapely.LineString(self.points) if len(self.points) > 1 else shapely.Point(self.points[0])

    @property
    def geometry(self) -> shapely.Geometry:
        """Its true shape."""
        if self.body is not None:
            return self.body
        return area_within(self.points) if self.is_closed else self.line

    def absorb(self, other: "Shape") -> None:
        """Takes in a shape with the same box, which need not be the same shape."""
        if other.points != self.points or other.body is not None:
            self.body = shapely.union_all([self.geometry, other.geometry])
        if other.centre_line != self.centre_line:
            self.centre_line = []


@dataclass
class Layer:
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    title: str = ""  # its names, for messages

    def add(self, other: "Layer") -> None:
        self.shapes += other.shapes
        self.labels += other.labels
        self.skipped += other.skipped

    def closed_shapes(self) -> list[Shape]:
        """But for hatches that only fill another shape."""
        closed = [shape for shape in self.shapes if shape.is_closed]
        if not any(shape.kind in FILLS for shape in closed):
            return closed
        outlines = [shape for shape in closed if shape.kind not in FILLS]
        boxes = np.array([box for shape in outlines for box in (shape.box, shape.line.bounds)]).reshape(-1, 4)
        return [
            shape
            for shape in closed
            if shape.kind not in FILLS or not (abs(boxes - shape.box).max(axis=1) < 2 * FLATNESS).any()
        ]
