"""Which text names which shape."""

import math
from collections.abc import Callable, Collection

import numpy as np
import shapely

from plotplan.formats.readers.drawing.labels import Label
from plotplan.formats.readers.drawing.shapes import FLATNESS, Shape

_BESIDE = 3  # text heights, within which a text stands beside a shape
_FROM_A_POINT = 25  # metres, within which a point takes the nearest spare text


def _outline(shape: Shape) -> shapely.Geometry:
    """With its islands, in which a hatch may have its text."""
    if shape.type:  # a ring road does not hold all that it goes round
        return shape.geometry
    if len(shape.points) < 4:
        return shapely.MultiPoint(shape.points).convex_hull
    polygon = shapely.Polygon(shape.points)
    if shape.width:
        return shapely.union_all([shape.geometry, shapely.make_valid(polygon)])
    return polygon if polygon.is_valid else polygon.convex_hull


class LabelMatcher:
    """Gives shapes their labels, preferring the `known` names that the plant file uses. `n` is a shape, `k` a label."""

    def __init__(self, shapes: list[Shape], labels: list[Label], known: Collection[str]) -> None:
        self.shapes, self.labels, self.known = shapes, labels, known
        self.outlines = np.array([_outline(shape) for shape in shapes], dtype=object)
        self.anchors = shapely.points(np.reshape([(label.x, label.y) for label in labels], (-1, 2)))
        self.tree = shapely.STRtree(self.anchors)
        self.free = set(range(len(labels)))
        self.by_area = sorted(range(len(shapes)), key=lambda n: self.outlines[n].area)
        self.held = {n: self._near(n, FLATNESS) for n in self.by_area if shapes[n].kind != "POINT"}
        self.holders: dict[int, list[int]] = {}  # by label, the smallest first
        for n, held in self.held.items():
            for k in held:
                self.holders.setdefault(k, []).append(n)

    def assign(self, pass_on: bool) -> list[Label]:
        """Returns the spare labels. With `pass_on`, one that a shape does not need may name a larger one round it."""
        self._already_named()
        self._nearest([n for n in self.by_area if n not in self.held], 0, self._belongs_to_point)
        for n, held in self.held.items():
            own = [k for k in held if k in self.free and (pass_on or self.holders[k][0] == n)]
            if own and not self.shapes[n].label:
                self._give(n, min(own, key=lambda k: self._label_rank(n, k)))
        self._nearest(self.by_area, _FROM_A_POINT * pass_on, lambda n, k: n not in self.held or k not in self.holders)
        return [self.labels[k] for k in sorted(self.free)]

    def _already_named(self) -> None:
        """A text that repeats the name of a shape that it lies in or beside names no other."""
        for n, shape in enumerate(self.shapes):
            if shape.label:
                self.free -= {k for k in self._near(n, _FROM_A_POINT) if self.labels[k].text == shape.label.text}

    def _near(self, n: int, reach: float) -> list[int]:
        return sorted(self.tree.query(self.outlines[n], "dwithin", reach).tolist())

    def _give(self, n: int, k: int) -> None:
        self.shapes[n].label = self.labels[k]
        self.free.remove(k)

    def _from_centre(self, n: int, k: int) -> float:
        return round(math.dist(self.shapes[n].centre, (self.labels[k].x, self.labels[k].y)), 3)

    def _belongs_to_point(self, n: int, k: int) -> bool:
        """A text inside a shape names a point only if it is nearer to the point than to the shape's centre."""
        holders = [other for other in self.holders.get(k, ()) if not self.shapes[other].label]
        return bool(holders) and self._from_centre(n, k) < self._from_centre(holders[0], k)

    def _label_rank(self, n: int, k: int) -> tuple[float, ...]:
        """Where roads cross, a text that lies in one only goes first, then one that is central, or runs along it."""
        label, holders, (west, south, east, north) = self.labels[k], self.holders[k], self.shapes[n].box
        is_anothers = self._from_centre(n, k) > FLATNESS and any(self._from_centre(m, k) <= FLATNESS for m in holders)
        is_unknown = label.text not in self.known and label.lines[0] not in self.known
        is_across = label.upright != (north - south > east - west)
        height = -label.height if len(holders) == 1 else 0
        return len(holders), is_anothers, is_unknown, height, self._from_centre(n, k), is_across, abs(n - k)

    def _nearest(self, among: list[int], from_a_point: float, may_name: Callable[[int, int], bool]) -> None:
        """The closest pairs first."""
        tallest = max((label.height for label in self.labels), default=0)
        pairs = []
        for n in (n for n in among if not self.shapes[n].label):
            least = 0 if n in self.held else from_a_point
            near = [k for k in self._near(n, max(least, _BESIDE * tallest)) if k in self.free]
            for k, gap in zip(near, shapely.distance(self.outlines[n], self.anchors[near]), strict=True):
                if gap <= max(least, _BESIDE * self.labels[k].height) and may_name(n, k):
                    pairs.append((gap, n, k))
        for _, n, k in sorted(pairs):
            if k in self.free and not self.shapes[n].label:
                self._give(n, k)
