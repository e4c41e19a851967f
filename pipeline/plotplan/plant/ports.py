"""Where pipes, which lie along the grid, can meet a feature or run on one."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from plotplan.plant.box import Box
from plotplan.plant.shapes import CIRCLE_SIDES, SURVEY_ERROR, Shape

# In shares of `reach`, so that all of a port lies within that of the outline.
RECESS, DEPTH, SPREAD = 0.15, 0.75, 0.4
SLICE, MOST_SLICES = 0.5, 200  # metres thick, unless that makes more


class Face(NamedTuple):
    """A stretch of a side of the box around a shape, where the outline lies close behind it."""

    heading: int  # that leads away from it: 2a is up along axis a, and 2a + 1 down
    stretch: Box  # of no depth
    port: Box  # the ground before it, on which a line needs no rack


def faces_of(shape: Shape, reach: float) -> list[Face]:
    """Of a shape that is no box: the longest on each side."""
    faces, recess = [], max(RECESS * reach, SURVEY_ERROR)
    for heading in range(4):
        axis, is_down = divmod(heading, 2)
        low, high = (np.array(shape.box.corners[k]) for k in (0, 2))
        side, outwards = (low[axis], -1) if is_down else (high[axis], 1)
        low[axis], high[axis] = side - recess, side + recess
        parts = shapely.bounds(shapely.get_parts(shape.geometry.intersection(shapely.box(*low, *high))))
        low, high = np.reshape(max(parts, key=lambda part: part[3 - axis] - part[1 - axis]), (2, 2))
        low[axis] = high[axis] = side
        stretch, low, high = _box(low, high), low - SPREAD * reach, high + SPREAD * reach
        low[axis], high[axis] = sorted((side, side + outwards * DEPTH * reach))
        faces.append(Face(heading, stretch, _box(low, high)))
    return faces


def on_outline(shape: Shape, start: np.ndarray, through: np.ndarray) -> np.ndarray:
    """Where a line from one point through another meets it, or comes nearest to it."""
    heading = np.sign(through - start) * (np.abs(through - start) >= np.abs(through - start).max())
    if shape.radius:
        ahead = (to_centre := shape.box.centre - through) @ heading
        return np.asarray(
            through + heading * (ahead - math.sqrt(max(0, shape.radius**2 - to_centre @ to_centre + ahead**2)))
        )
    met = shape.geometry.intersection(shapely.LineString([start, through + heading * sum(shape.box[2:])]))
    return min(shapely.get_coordinates(met), key=lambda point: (point - start) @ heading, default=through)


def ports_of(shape: Shape, reach: float) -> list[Box]:
    return [shape.box.grown(reach)] if shape.is_box else [face.port for face in faces_of(shape, reach)]


def existing_racks(shape: Shape) -> list[Box]:
    """The straight racks that a feature of that type consists of; none unless all of it lies along the grid."""
    if shape.is_box:
        return [shape.box] * bool(shape.box.area)
    if shape.radius or any(min(abs(a[0] - b[0]), abs(a[1] - b[1])) > 2 * SURVEY_ERROR for a, b in shape.edges):
        return []
    boxes = []
    for axis in (0, 1):  # cut it into bands each way, and keep the parts that are longer than they are wide
        cuts = np.unique([point[1 - axis] for edge in shape.edges for point in edge])
        for side, other_side in (band for band in pairwise(cuts) if band[1] - band[0] > 4 * SURVEY_ERROR):
            ends = np.array(shape.box.grown(1).corners[::2])
            ends[:, 1 - axis] = (side + other_side) / 2
            for part in shapely.get_parts(shape.geometry.intersection(shapely.LineString(ends))):
                low, high = np.reshape(part.bounds, (2, 2))
                low[1 - axis], high[1 - axis] = side, other_side
                boxes += [_box(low, high)] * bool(part.length >= other_side - side)
    return boxes


def slices_of(shape: Shape) -> list[Box]:
    """Boxes that cover it, and little else."""
    x, y, length, width = shape.box
    cuts = np.linspace(x, x + length, min(MOST_SLICES, math.ceil(length / SLICE)) + 2)
    outside = shape.core.buffer(shape.radius / math.cos(math.pi / CIRCLE_SIDES), quad_segs=CIRCLE_SIDES // 4)
    bands = shapely.intersection(
        shapely.box(cuts[:-1], y, cuts[1:], y + width), outside if shape.radius else shape.core
    )
    return [_box(*np.reshape(bounds, (2, 2))) for bounds in shapely.bounds(shapely.get_parts(bands))]


def _box(low: np.ndarray, high: np.ndarray) -> Box:
    return Box(*low.tolist(), *(high - low).tolist())
