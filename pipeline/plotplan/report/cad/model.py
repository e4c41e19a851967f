"""Model space: all that is on the site, on the plant grid."""

from collections.abc import Container, Sequence
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.plant.grid import Grid
from plotplan.report.cad.marks import Circle, Fill, Line, Mark, Path
from plotplan.report.outlines import shape_of


class Model:
    def __init__(self, marks: Sequence[Mark], grid: Grid, view: Box) -> None:
        """CAD opens it on the `view`."""
        self.marks, self.grid, self.view = marks, grid, view

    def within(self, window: Box, layers: Container[str]) -> list[tuple[Mark, BaseGeometry]]:
        """What a viewport shows, each with its lines. It shows no text, which would not suit its scale."""
        found = sorted(self._tree.query(shape_of(window), "intersects").tolist())
        return [(self.marks[k], self._tree.geometries[k]) for k in found if self.marks[k].layer in layers]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([lines_of(mark) for mark in self.marks])


def lines_of(mark: Mark) -> BaseGeometry | None:
    match mark:
        case Line():
            return shapely.linestrings([mark.start, mark.end])
        case Path():
            return shapely.linestrings([*mark.points, mark.points[0]] if mark.closed else mark.points)
        case Circle():
            return shapely.Point(mark.centre).buffer(mark.radius, 8).exterior
        case Fill():
            return shapely.Polygon(mark.rings[0], mark.rings[1:])
    return None
