"""Stretches of a line along the grid, each by where it starts and stops."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.orientation import Pair
from plotplan.plant.shapes import Shape


def total_length(stretches: Iterable[Pair]) -> float:
    """What several cover counts once."""
    total, reached = 0.0, -math.inf
    for start, stop in sorted(stretches):
        total += max(0, stop - max(start, reached))
        reached = max(reached, stop)
    return total


def extents_of(geometry: BaseGeometry, axis: int) -> list[Pair]:
    """Of each of its parts."""
    parts = shapely.get_parts(geometry)
    return [(each[axis], each[axis + 2]) for each in shapely.bounds(parts[~shapely.is_empty(parts)]).tolist()]


def stretches_near(shape: Shape, reach: float, low: Sequence[float], high: Sequence[float], axis: int) -> list[Pair]:
    """Of the line between two points, those whose gap to the shape is at most `reach`. They may overlap."""
    found = extents_of(_swollen(shape, reach).intersection(shapely.LineString([low[:2], high[:2]])), axis)
    radius = shape.radius + reach
    for corner in () if shape.is_box else (corner for corner, _ in shape.edges):  # shapely cuts its arcs short
        if (aside := abs(corner[1 - axis] - low[1 - axis])) <= radius:
            half = math.sqrt(radius**2 - aside**2)
            found.append((max(low[axis], corner[axis] - half), min(high[axis], corner[axis] + half)))
    return [(start, stop) for start, stop in found if start <= stop]


@lru_cache(maxsize=256)
def _swollen(shape: Shape, reach: float) -> BaseGeometry:
    return shapely.Polygon(shape.box.grown(reach).corners) if shape.is_box else shape.swollen(reach)
