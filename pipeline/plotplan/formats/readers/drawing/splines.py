"""Splines of any degree, rational or not, as chords. ezdxf's paths only follow plain cubic ones."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import numpy as np
import shapely
from ezdxf.entities import Spline
from ezdxf.math import Matrix44, UVec
from numpy.typing import NDArray
from scipy.interpolate import BSpline, make_interp_spline

from plotplan.formats.readers.drawing.shapes import FLATNESS, Point

Array = NDArray[np.float64]

_FINE = FLATNESS / 50  # metres; the samples from which the chords and the box are taken
_NOISE = 1e-7  # metres
_MOST_SAMPLES = 2**14  # between two knots; enough for a quarter circle with a radius of 100 km


def chords(spline: Spline, matrix: Matrix44) -> tuple[list[Point], bool]:
    """Of a SPLINE entity, and whether it is curved. Raises ValueError if it defines no curve."""
    curve = _curve(spline, matrix)

    def at(parameters: Array) -> Array:
        weighted: Array = curve(parameters)
        return weighted[:, :2] / weighted[:, 2:]

    knots = np.unique(curve.t[curve.k : len(curve.t) - curve.k])
    spans = [[*_thinned(_samples(at, start, end))] for start, end in pairwise(knots)]
    line = shapely.LineString([point for span in spans for point in span]).simplify(_NOISE, preserve_topology=False)
    return [*line.coords], any(not _is_straight(span) for span in spans)


def _curve(spline: Spline, matrix: Matrix44) -> BSpline:
    """In homogeneous coordinates, in which a rational spline is a plain one."""
    if spline.closed and not spline.control_point_count() and spline.fit_point_count() > 2:
        # ezdxf would leave it open, or with a corner at its start.
        ring = np.array([*spline.fit_points])
        ring = ring if np.array_equal(ring[0], ring[-1]) else np.vstack([ring, ring[0]])
        along = np.cumsum([0, *np.linalg.norm(np.diff(ring, axis=0), axis=1)])
        return make_interp_spline(along, _placed(ring, matrix), bc_type="periodic")
    tool = spline.construction_tool()
    weights = np.array(tool.weights() or [1.0] * tool.count)
    if not (weights > 0).all():
        raise ValueError("a weight is not positive")
    return BSpline(tool.knots(), _placed(tool.control_points, matrix) * weights[:, None], tool.degree)


def _placed(vertices: Iterable[UVec], matrix: Matrix44) -> Array:
    placed = np.array([(x, y, 1) for x, y, _ in matrix.transform_vertices(vertices)])
    if not np.isfinite(placed).all():
        raise ValueError("a point is not finite")
    return placed


def _samples(at: Callable[[Array], Array], start: float, end: float) -> Array:
    """Twice as many, until each lies close to the chord between its neighbours."""
    count = 16
    while True:
        points = at(np.linspace(start, end, count + 1))
        between = shapely.linestrings(np.stack([points[:-2:2], points[2::2]], axis=1))
        if count >= _MOST_SAMPLES or shapely.distance(between, shapely.points(points[1::2])).max() <= _FINE:
            return points
        count *= 2


def _thinned(points: Array) -> Iterator[Point]:
    """The outermost points stay, so that the box is true."""
    kept = sorted({0, len(points) - 1, *points.argmin(axis=0), *points.argmax(axis=0)})
    for first, last in pairwise(kept):
        yield from shapely.LineString(points[first : last + 1]).simplify(FLATNESS / 2, preserve_topology=False).coords


def _is_straight(points: list[Point]) -> bool:
    return len(shapely.LineString(points).simplify(_NOISE, preserve_topology=False).coords) == 2
