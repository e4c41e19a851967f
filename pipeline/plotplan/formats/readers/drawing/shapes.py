"""What the two layers hold, as outlines, points and texts in metres."""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Self

import numpy as np
from ezdxf import path as paths
from ezdxf.math import Matrix44

from plotplan.formats import limits
from plotplan.formats.draft import Place, refusal
from plotplan.formats.readers.drawing.blocks import BOUNDARY, FEATURES, Found
from plotplan.formats.readers.drawing.labels import TEXTS, Label, label_of, name_of_block, own_id

Point = tuple[float, float]

FLATNESS = 0.01  # metres between a curve and the chords that stand for it
TOUCHING = 0.001  # metres between ends that count as one
_FARTHEST = 1e9  # metres
_CURVES = 24  # asked of ezdxf for each arc, so that they stray from it by far less than the chords do
_FILLS = ("HATCH", "MPOLYGON")
_DRAWN = ("LWPOLYLINE", "POLYLINE", "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE")
_SPLINE_FRAME = 16  # marks the vertices of a smoothed polyline that do not lie on it


@dataclass(eq=False)
class Shape:
    kind: str
    points: list[Point]
    box: tuple[float, float, float, float]  # west, south, east, north
    is_curved: bool = False
    label: Label | None = None

    @classmethod
    def around(cls, kind: str, points: list[Point]) -> Self:
        """Their bounding box."""
        (west, east), (south, north) = ((min(along), max(along)) for along in zip(*points, strict=True))
        corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        return cls(kind, corners, (west, south, east, north))

    @property
    def is_closed(self) -> bool:
        return self.kind == "POINT" or (len(self.points) > 2 and math.dist(self.points[0], self.points[-1]) <= TOUCHING)

    @property
    def centre(self) -> Point:
        return (self.box[0] + self.box[2]) / 2, (self.box[1] + self.box[3]) / 2


@dataclass
class Layer:
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def add(self, other: "Layer") -> None:
        self.shapes += other.shapes
        self.labels += other.labels
        self.skipped += other.skipped

    def closed_shapes(self) -> list[Shape]:
        """But for hatches that only fill another shape."""
        closed = [shape for shape in self.shapes if shape.is_closed]
        outlines = np.array([shape.box for shape in closed if shape.kind not in _FILLS]).reshape(-1, 4)
        return [
            shape
            for shape in closed
            if shape.kind not in _FILLS or not (abs(outlines - shape.box).max(axis=1) < 2 * FLATNESS).any()
        ]


class Tracer:
    def __init__(self, place: Place) -> None:
        self.place, self.vertices = place, 0

    def layers(self, found: list[Found], matrix: Matrix44) -> dict[str, Layer]:
        layers = {BOUNDARY: Layer(), FEATURES: Layer()}
        for each in found:
            if each.entity.dxftype() != "INSERT":
                self._add(each.entity, matrix, layers[each.layer])
                continue
            for insert in each.entity.multi_insert() if each.entity.mcount > 1 else [each.entity]:
                inner = self.layers(each.inside, insert.matrix44() @ matrix)
                if each.layer == FEATURES and not inner[BOUNDARY].shapes:
                    inner[FEATURES] = _as_symbol(inner[FEATURES], name_of_block(insert, matrix))
                if not each.inside:
                    inner[each.layer].skipped["empty or external INSERT"] += 1
                for name, layer in inner.items():
                    layers[name].add(layer)
        return layers

    def _add(self, entity: Any, matrix: Matrix44, layer: Layer) -> None:
        kind = entity.dxftype()
        if kind in TEXTS:
            layer.labels += filter(None, [label_of(entity, matrix)])
            return
        if kind == "POINT":
            x, y = self._checked(matrix.transform(entity.dxf.location))
            shapes = [Shape(kind, [(x, y)], (x, y, x, y))]
        else:
            shapes = [self._flattened(kind, path.transform(matrix)) for path in _paths(entity) if len(path)]
        if not shapes:
            layer.skipped[kind] += 1
        elif tag := own_id(entity):
            shapes[0].label = Label((tag,), *shapes[0].centre, 0, False)
        layer.shapes += shapes

    def _flattened(self, kind: str, path: paths.Path) -> Shape:
        for vertex in path.control_vertices():
            self._checked(vertex)
        vertices = islice(path.flattening(FLATNESS, segments=2), limits.VERTICES + 1)
        points = [(vertex.x, vertex.y) for vertex in vertices]
        self.vertices += len(points)
        limits.at_most(limits.VERTICES, self.vertices, "vertices once its curves are flattened", self.place)
        box = paths.precise_bbox(path)
        return Shape(kind, points, (box.extmin.x, box.extmin.y, box.extmax.x, box.extmax.y), path.has_curves)

    def _checked(self, vertex: Any) -> Point:
        if not abs(vertex.x) + abs(vertex.y) + abs(vertex.z) < _FARTHEST:
            raise refusal(self.place, f"a shape reaches ({vertex.x:g}, {vertex.y:g}) m, which lies beyond any site")
        return vertex.x, vertex.y


def _paths(entity: Any) -> list[paths.Path]:
    kind = entity.dxftype()
    if kind in _FILLS:
        return list(paths.from_hatch(entity))
    if kind == "POLYLINE":
        if entity.is_polygon_mesh or entity.is_poly_face_mesh:
            return []
        entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME]
    return [paths.make_path(entity, segments=_CURVES)] if kind in _DRAWN else []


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
    if len(block.shapes) == len(closed) == 1:
        symbol = closed[0]
    else:
        symbol = Shape.around("INSERT", [corner for shape in block.shapes for corner in (shape.box[:2], shape.box[2:])])
    symbol.label = name or max([*own, *block.labels], key=lambda label: label.height, default=None)
    return Layer([symbol])
