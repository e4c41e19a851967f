"""The area that a polyline covers with its width."""

import math
from itertools import pairwise
from typing import NamedTuple

import shapely
from ezdxf.entities import LWPolyline, Polyline
from ezdxf.math import Matrix44, Vec2, bulge_to_arc

from plotplan.formats.readers.drawing.shapes import FLATNESS, area_within

_FINE = FLATNESS / 10  # metres between an edge and its chords
_MOST_CHORDS = 2_000  # of one arc
_LONGEST_MITRE = 4  # half widths; CAD cuts off a sharper corner


class Band(NamedTuple):
    area: shapely.Geometry
    width: float  # at its widest
    is_unbroken: bool  # unlike an arrow, whose shaft has no width


class _Section(NamedTuple):
    """Across the polyline."""

    centre: Vec2
    normal: Vec2  # a unit vector to the left
    width: float

    def edge(self, side: int) -> Vec2:
        return self.centre + self.normal * (side * self.width / 2)


def band_of(polyline: LWPolyline | Polyline, matrix: Matrix44) -> Band | None:
    """None if it has no width. It is built in the polyline's own plane, so a block's scale stretches it."""
    vertices, elevation = _vertices(polyline)
    if not any(start or end for _, start, end, _ in vertices):
        return None
    is_closed, ocs = polyline.is_closed, polyline.ocs()
    scale = max(matrix.transform_direction(axis).magnitude for axis in (ocs.ux, ocs.uy))
    segments = [
        _sections(start, end, (abs(first), abs(last)), bulge, scale)
        for (start, first, last, bulge), (end, *_) in pairwise(vertices + vertices[:1] * is_closed)
        if start.distance(end) > 1e-12
    ]
    widths = [max(segment[0].width, segment[-1].width) for segment in segments]
    if not any(widths):
        return None

    def placed(points: list[Vec2]) -> list[tuple[float, float]]:
        in_space = matrix.transform_vertices(ocs.to_wcs((x, y, elevation)) for x, y in points)
        return [(x, y) for x, y, _ in in_space]

    parts = [
        area_within(placed([each.edge(1) for each in segment] + [each.edge(-1) for each in segment[::-1]]))
        for segment in segments
    ]
    joints = pairwise(segments + segments[:1] * is_closed)
    parts += [shapely.MultiPoint(placed(_mitre(one[-1], other[0]))).convex_hull for one, other in joints]
    return Band(shapely.union_all(parts), max(widths) * scale, all(widths))


def _vertices(polyline: LWPolyline | Polyline) -> tuple[list[tuple[Vec2, float, float, float]], float]:
    """Each with the widths and the bulge of the segment that it starts; and their elevation."""
    dxf = polyline.dxf
    if isinstance(polyline, LWPolyline):
        points = [tuple(map(float, point)) for point in polyline.get_points("xyseb")]
        constant = 0 if any(start or end for _, _, start, end, _ in points) else dxf.const_width
        return [(Vec2(x, y), start or constant, end or constant, b) for x, y, start, end, b in points], dxf.elevation
    if not polyline.is_2d_polyline:
        return [], 0
    start, end = dxf.default_start_width, dxf.default_end_width
    own = [vertex.dxf for vertex in polyline.vertices]
    vertices = [(Vec2(v.location), v.get("start_width", start), v.get("end_width", end), v.bulge) for v in own]
    return vertices, dxf.elevation.z


def _sections(start: Vec2, end: Vec2, widths: tuple[float, float], bulge: float, scale: float) -> list[_Section]:
    if abs(bulge) < 1e-6:
        normal = (end - start).orthogonal().normalize()
        return [_Section(start, normal, widths[0]), _Section(end, normal, widths[1])]
    centre, _, _, radius = bulge_to_arc(start, end, bulge)
    first, sweep = (start - centre).angle, 4 * math.atan(bulge)
    count = min(_MOST_CHORDS, math.ceil(abs(sweep) * math.sqrt((radius + max(widths)) * scale / (8 * _FINE))) + 1)
    outermost = ((quarter * math.pi / 2 - first) / sweep for quarter in range(-6, 7))
    shares = sorted({step / count for step in range(count + 1)} | {share for share in outermost if 0 < share < 1})
    radials = [Vec2.from_angle(first + share * sweep) for share in shares]
    return [
        _Section(
            centre + radial * radius, -radial if bulge > 0 else radial, widths[0] + share * (widths[1] - widths[0])
        )
        for share, radial in zip(shares, radials, strict=True)
    ]


def _mitre(one: _Section, other: _Section) -> list[Vec2]:
    """Fills the outside of the corner between two segments."""
    side = -1 if one.normal.det(other.normal) > 0 else 1
    corner = [one.centre, one.edge(side), other.edge(side)]
    closeness = 1 + one.normal.dot(other.normal)
    if math.isclose(one.width, other.width) and closeness > 2 / _LONGEST_MITRE**2:
        corner.append(one.centre + (one.normal + other.normal) * (side * one.width / 2 / closeness))
    return corner
