"""Turns the entities that were found into shapes, as CAD shows them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import shapely
from ezdxf import path as paths
from ezdxf.entities import DXFEntity, Hatch, Insert, LWPolyline, MPolygon, Polyline, Spline
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Matrix44

from plotplan.formats import limits
from plotplan.formats.draft import Findings, Place, input_error
from plotplan.formats.readers.drawing.blocks import ForeignEntity, FoundEntity
from plotplan.formats.readers.drawing.clipping import clip, view_of
from plotplan.formats.readers.drawing.hatches import filled_areas
from plotplan.formats.readers.drawing.labels import Label, is_text, label_of, name_of_block, own_id
from plotplan.formats.readers.drawing.layers import BOUNDARY, FEATURES, GATES, ROLES, LayerRoles
from plotplan.formats.readers.drawing.shapes import FLATNESS, Layer, Point, Shape, bounds_of, counted
from plotplan.formats.readers.drawing.widths import band_of

_MAX_COORDINATE = 1e9  # metres
_CURVES = 24  # asked of ezdxf for each arc, so that they stray from it by far less than the chords do
_DRAWN = ("LWPOLYLINE", "POLYLINE", "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE")
_SPLINE_FRAME = 16  # marks the vertices of a smoothed polyline that do not lie on it

Layers = dict[str, Layer]


class Tracer:
    def __init__(self, roles: LayerRoles, place: Place) -> None:
        self.titles, self.place, self.vertices = {role: roles.title(role) for role in ROLES}, place, 0
        self.hidden: Counter[str] = Counter()
        self.clipped: Counter[str] = Counter()
        self.proxies: Counter[str] = Counter()

    def report(self, findings: Findings) -> None:
        for text, kinds in (
            ("skipped, as CAD does not show them", self.hidden),
            ("read only as far as their clips show them", self.clipped),
            ("objects of another application, read from the proxy graphics saved with them", self.proxies),
        ):
            if kinds:
                findings.notice(self.place, f"{text}: {counted(kinds)}")

    def layers(self, found: Sequence[FoundEntity], matrix: Matrix44) -> Layers:
        layers = {role: Layer(title=title) for role, title in self.titles.items()}
        for each in found:
            kind = each.entity.dxftype()[:40]
            if each.hidden:
                self.hidden[f"{kind} {each.hidden}"] += 1
            elif isinstance(each.entity, Insert):
                self._add_block(each.entity, each, matrix, layers)
            elif each.inside:
                self.proxies[kind] += 1
                _add_group(self.layers(each.inside, matrix), each.layer, None, layers)
            elif isinstance(each.entity, ForeignEntity):
                layers[each.layer].skipped[f"{kind} of another application"] += 1
            else:
                self._add(each.entity, matrix, each.layer, layers[each.layer])
        return layers

    def _add_block(self, entity: Insert, block: FoundEntity, matrix: Matrix44, layers: Layers) -> None:
        if not block.inside:
            layers[block.layer].skipped["empty or external INSERT"] += 1
            return
        is_cut = False
        view, name = view_of(entity, matrix), name_of_block(entity, block.attributes, matrix)
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            inner = self.layers(block.inside, insert.matrix44() @ matrix)
            for role, layer in inner.items():
                is_cut |= view is not None and clip(layer, view, as_lines=role == BOUNDARY)
            _add_group(inner, block.layer, name, layers)
        if is_cut:
            self.clipped[f"INSERT of {entity.dxf.name[:60]}"] += 1

    def _add(self, entity: DXFEntity, matrix: Matrix44, name: str, layer: Layer) -> None:
        kind = entity.dxftype()
        if is_text(entity):
            layer.labels += filter(None, [label_of(entity, matrix)])
            return
        try:
            shapes = self._shapes(entity, matrix)
        except _NoCurveError:
            shapes, kind = [], f"faulty {kind}"
        if name != BOUNDARY:
            shapes = [_as_area(shape) for shape in shapes]
        if not shapes:
            layer.skipped[kind[:40]] += 1
        elif tag := own_id(entity):
            shapes[0].label = Label((tag,), *shapes[0].centre, 0, False)
        layer.shapes += shapes

    def _shapes(self, entity: DXFEntity, matrix: Matrix44) -> list[Shape]:
        kind = entity.dxftype()
        if kind == "POINT":
            x, y, _ = matrix.transform(entity.dxf.location)
            return [Shape.along(kind, self._checked([(x, y)]))]
        if isinstance(entity, Hatch | MPolygon):
            return filled_areas(entity, matrix, self._line)
        if kind not in _DRAWN or not (shape := self._line(entity, matrix)):
            return []
        if isinstance(entity, LWPolyline | Polyline) and (band := band_of(entity, matrix)):
            self._count(shapely.get_num_coordinates(band.area))
            shape.body = shapely.union_all([band.area, shape.geometry])
            shape.box = bounds_of([shape.box, band.area.bounds])
            self._checked([shape.box[:2], shape.box[2:]])
            if band.is_unbroken:
                shape.width, shape.band, shape.centre_line = band.width, band.area, shape.points
        return [shape]

    def _line(self, entity: DXFEntity, matrix: Matrix44) -> Shape | None:
        kind = entity.dxftype()
        if isinstance(entity, Spline):
            from plotplan.formats.readers.drawing.splines import chords  # scipy is slow to import

            try:
                points, is_curved = chords(entity, matrix)
            except (ValueError, DXFError) as error:
                raise _NoCurveError from error
            self._count(len(points))
            return Shape.along(kind, self._checked(points), is_curved)
        if isinstance(entity, Polyline):
            if entity.is_polygon_mesh or entity.is_poly_face_mesh:
                return None
            entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME]
        path = paths.make_path(entity, segments=_CURVES).transform(matrix)
        if not len(path):
            return None
        self._checked([(x, y) for x, y, _ in path.control_vertices()])
        points = [(x, y) for x, y, _ in islice(path.flattening(FLATNESS, segments=2), limits.VERTICES + 1)]
        self._count(len(points))
        box = paths.precise_bbox(path)
        return Shape(kind, points, (box.extmin.x, box.extmin.y, box.extmax.x, box.extmax.y), path.has_curves)

    def _count(self, vertices: int) -> None:
        self.vertices += vertices
        limits.at_most(limits.VERTICES, self.vertices, "vertices once its curves are flattened", self.place)

    def _checked(self, points: list[Point]) -> list[Point]:
        for x, y in points:
            if not abs(x) + abs(y) < _MAX_COORDINATE:
                text = f"a shape reaches ({x:g}, {y:g}) m, which lies beyond any site"
                raise input_error(self.place, f"{text}; if the drawing is in another unit, set site.drawing_units")
        return points


class _NoCurveError(Exception):
    """The numbers of a spline do not fit together."""


def _as_area(shape: Shape) -> Shape:
    """An open polyline with a width covers ground, as a road does."""
    if shape.width and not shape.is_closed:
        areas = [part for part in shapely.get_parts(shape.geometry) if part.area]
        outline = areas[0] if len(areas) == 1 else shape.geometry.convex_hull
        if outline.area:
            return replace(shape, points=[*outline.exterior.coords])
    return shape


def _add_group(inner: Layers, layer: str, name: Label | None, layers: Layers) -> None:
    """Adds what a block or a proxy graphic on `layer` holds."""
    if layer in (FEATURES, GATES) and not any(each.shapes for role, each in inner.items() if role != layer):
        inner[layer] = _as_symbol(inner[layer], name)
    for key, each in inner.items():
        layers[key].add(each)


def _as_symbol(block: Layer, name: Label | None) -> Layer:
    """A block is one feature, unless it holds several shapes and several texts, and has no name of its own."""
    closed = block.closed_shapes()
    own = [shape.label for shape in closed if shape.label]
    is_a_group = (
        not name
        and len(block.labels) + len(own) > 1
        and any(math.dist(shape.centre, closed[0].centre) > FLATNESS for shape in closed)
    )
    if is_a_group or not block.shapes:
        return block
    symbol = closed[0] if len(block.shapes) == len(closed) == 1 else Shape.around("INSERT", block.shapes)
    symbol.label = name or max([*own, *block.labels], key=lambda label: label.height, default=None)
    return Layer([symbol], skipped=block.skipped)
