"""How much of a road's length a rack covers."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.layout.roads import Road
from plotplan.layout.violation import TOLERANCE
from plotplan.plant.box import Box
from plotplan.plant.shapes import SURVEY_ERROR, Shape, geometry_of

TURN_AT_AN_END = math.radians(135)  # an outline turns back there, by 180° if the kerbs are parallel


class Carriageway:
    """A road's surface, and its kerbs: the edges of that surface, but for those across its ends."""

    def __init__(self, surface: BaseGeometry, kerbs: np.ndarray) -> None:
        self.surface, self.kerbs = surface, shapely.linestrings(kerbs)

    @classmethod
    def of_new(cls, road: Road) -> "Carriageway":
        a, b, c, d = road.box.corners
        kerbs = [(a, b), (c, d)] if road.box.length > road.box.width else [(b, c), (d, a)]
        return cls(geometry_of(road.box), np.array(kerbs))

    @classmethod
    def of_existing(cls, shape: Shape) -> "Carriageway":
        return cls(shape.geometry, np.array([*_kerbs(shape)]).reshape(-1, 2, 2))

    def covered_by(self, rack: Box) -> float:
        """The longest stretch, as a rack may cross a winding road more than once."""
        above = geometry_of(rack.grown(-TOLERANCE))
        parts = [part for part in shapely.get_parts(self.surface.intersection(above)) if part.area]
        if not parts or not len(self.kerbs):
            return 0
        kerbs = shapely.line_merge(shapely.multilinestrings(self.kerbs).intersection(above))
        return float(max([*shapely.length(shapely.get_parts(kerbs)), *map(self._along_its_lane, parts)]))

    def _along_its_lane(self, part: BaseGeometry) -> float:
        """A narrow rack can run along a road and cover neither kerb."""
        point = part.point_on_surface()
        start, end = shapely.get_coordinates(self.kerbs[shapely.distance(self.kerbs, point).argmin()])
        middle, ahead = shapely.get_coordinates(point)[0], (end - start) * part.length / math.dist(start, end)
        return float(part.intersection(shapely.LineString([middle - ahead, middle + ahead])).length)


def _kerbs(shape: Shape) -> Iterator[np.ndarray]:
    ends = shapely.MultiPoint([shape.path[0], shape.path[-1]] if shape.path else [])
    for ring in shapely.get_rings(shapely.orient_polygons(shape.geometry.simplify(TOLERANCE))):
        corners = shapely.get_coordinates(ring)
        steps = np.diff(corners, axis=0) @ (1, 1j)
        turns = np.angle(steps / np.roll(steps, 1))
        for k, turn in enumerate(turns + np.roll(turns, -1)):
            edge = corners[k : k + 2]
            if shape.path:
                is_end = ends.distance(shapely.LineString(edge)) < 2 * SURVEY_ERROR
            else:
                is_end = turn > TURN_AT_AN_END and _runs_on_from(edge, shape.geometry)
            if not is_end:
                yield edge


def _runs_on_from(edge: np.ndarray, surface: BaseGeometry) -> bool:
    """Whether the road behind this edge is deeper than the edge is long."""
    middle, inwards = edge.mean(axis=0), (edge[1] - edge[0])[::-1] * (-1, 1)
    return bool(surface.covers(shapely.LineString([middle + 0.01 * inwards, middle + 1.01 * inwards])))
