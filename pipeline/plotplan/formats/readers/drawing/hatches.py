"""The areas that a hatch fills. Its islands and the boxes round its texts are no shapes of their own."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import shapely
from ezdxf.entities import Arc, DXFEntity, Ellipse, Line, LWPolyline, Spline
from ezdxf.entities.boundary_paths import ArcEdge, EdgePath, EllipseEdge, LineEdge, PolylinePath, SplineEdge
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.lldxf.const import BOUNDARY_PATH_TEXTBOX
from ezdxf.math import Matrix44, Vec3

from plotplan.formats.readers.drawing.shapes import TOUCHING, Shape, bounds_of

Trace = Callable[[DXFEntity, Matrix44], Shape | None]

_LEVELS = {1: 1, 2: 0}  # of islands, by the hatch's style; the normal style heeds them all


def filled_areas(hatch: DXFPolygon, matrix: Matrix44, trace: Trace) -> list[Shape]:
    """One for each outer loop."""
    ocs, kind = hatch.ocs(), hatch.dxftype()
    offset = Vec3(hatch.dxf.get("offset_vector", (0, 0)) if kind == "MPOLYGON" else (0, 0))
    plane = Matrix44.ucs(ocs.ux, ocs.uy, ocs.uz, ocs.to_wcs(offset.replace(z=hatch.dxf.elevation.z))) @ matrix
    loops: list[Shape] = []
    for path in hatch.paths:
        if not path.path_type_flags & BOUNDARY_PATH_TEXTBOX:
            loops += _loops(kind, [edge for entity in _edges(path) if (edge := trace(entity, plane))])
    style = hatch.dxf.hatch_style if kind == "HATCH" else 0
    return _nested([loop for loop in loops if loop.is_closed], _LEVELS.get(style, len(loops)))


def _edges(path: object) -> Iterator[DXFEntity]:
    """As entities, since ezdxf's own paths for a hatch stray from its arcs and splines."""
    if isinstance(path, PolylinePath):
        polyline = LWPolyline.new()
        polyline.set_points(path.vertices, "xyb")
        polyline.close()
        yield polyline
    for edge in path.edges if isinstance(path, EdgePath) else ():
        if isinstance(edge, LineEdge):
            yield Line.new(dxfattribs={"start": edge.start, "end": edge.end})
        elif isinstance(edge, ArcEdge):
            keys = ("center", "radius", "start_angle", "end_angle")
            yield Arc.new(dxfattribs={key: getattr(edge, key) for key in keys})
        elif isinstance(edge, EllipseEdge):
            yield Ellipse.new(dxfattribs=edge.construction_tool().dxfattribs())
        elif isinstance(edge, SplineEdge):
            spline = Spline.new(dxfattribs={"degree": edge.degree})
            spline.control_points, spline.fit_points = Vec3.list(edge.control_points), Vec3.list(edge.fit_points)
            spline.knots, spline.weights = edge.knot_values, edge.weights
            if edge.start_tangent and edge.end_tangent:
                spline.dxf.start_tangent, spline.dxf.end_tangent = edge.start_tangent, edge.end_tangent
            yield spline


def _loops(kind: str, edges: list[Shape]) -> Iterator[Shape]:
    """Edges come in order, but run either way. A gap is bridged, as CAD does."""
    points: list[tuple[float, float]] = []
    used: list[Shape] = []
    for edge in edges:
        ends = edge.points[0], edge.points[-1]
        if len(used) == 1 and _gap(points[0], ends) + TOUCHING < _gap(points[-1], ends):
            points.reverse()
        is_backwards = bool(points) and math.dist(points[-1], ends[1]) < math.dist(points[-1], ends[0])
        points += edge.points[::-1] if is_backwards else edge.points
        used.append(edge)
        is_closed = len(points) > 3 and math.dist(points[0], points[-1]) <= TOUCHING
        if is_closed or edge is edges[-1]:
            box, is_curved = bounds_of(each.box for each in used), any(each.is_curved for each in used)
            yield Shape(kind, points if is_closed else [*points, points[0]], box, is_curved)
            points, used = [], []


def _gap(point: tuple[float, float], ends: tuple[tuple[float, float], ...]) -> float:
    return min(math.dist(point, end) for end in ends)


def _nested(loops: list[Shape], levels: int) -> list[Shape]:
    """By where the loops lie, since many programs do not mark which are islands."""
    if len(loops) < 2:
        return loops
    areas = [loop.geometry for loop in loops]
    tree, holders = shapely.STRtree(areas), []
    for n, area in enumerate(areas):
        larger = (k for k in tree.query(area.representative_point(), "intersects") if areas[k].area > area.area)
        # The chords of an island that touches its loop may reach a little beyond it.
        holders.append({k for k in larger if k != n and area.difference(areas[k]).area <= 0.01 * area.area})
    islands: dict[int, dict[int, list[shapely.Geometry]]] = {n: {} for n, held in enumerate(holders) if not held}
    for n, held in enumerate(holders):
        for k in held & islands.keys() if len(held) <= levels else ():
            islands[k].setdefault(len(held), []).append(areas[n])
    return [_with_islands(loops[n], by_level) for n, by_level in islands.items()]


def _with_islands(loop: Shape, by_level: dict[int, list[shapely.Geometry]]) -> Shape:
    """An island is a hole, and an island within that is filled again."""
    body = loop.geometry
    for level, areas in sorted(by_level.items()):
        body = (shapely.difference if level % 2 else shapely.union)(body, shapely.union_all(areas))
    return replace(loop, body=body, islands=len(by_level.get(1, ())))
