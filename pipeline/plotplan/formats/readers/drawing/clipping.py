"""What the clip of a block (XCLIP) leaves in view."""

from dataclasses import replace

import shapely
from ezdxf.entities import Insert
from ezdxf.math import BoundingBox2d, Matrix44
from ezdxf.xclip import XClip

from plotplan.formats.readers.drawing.shapes import FILLS, TOUCHING, Layer, Shape, area_within

_EVERYWHERE = shapely.box(-1e10, -1e10, 1e10, 1e10)
_SOLIDS = (*FILLS, "SOLID", "TRACE")


def view_of(insert: Insert, matrix: Matrix44) -> shapely.Geometry | None:
    """Where the block is shown. None if it is not clipped."""
    clip = XClip(insert)
    spatial = clip.get_spatial_filter()
    if spatial is None or not clip.is_clipping_enabled or len(spatial.boundary_vertices) < 2:
        return None
    if clip.is_inverted_clip:
        corners, to_block = clip.get_block_clipping_path().inner_polygon(), Matrix44()
    else:  # ezdxf makes a rectangle of two corners only after it has turned them
        corners, to_block = spatial.boundary_vertices, spatial.inverse_insert_matrix
    corners = BoundingBox2d(corners).rect_vertices() if len(corners) == 2 else corners
    ring = [(x, y) for x, y, _ in (to_block @ insert.matrix44() @ matrix).transform_vertices(corners)]
    area = area_within([*ring, ring[0]])
    return _EVERYWHERE.difference(area) if clip.is_inverted_clip else area


def clip(layer: Layer, view: shapely.Geometry, as_lines: bool) -> bool:
    """Returns whether anything was cut. With `as_lines`, an outline that is cut is open, as a fence would be."""
    roomy = view.buffer(TOUCHING, join_style="mitre")
    shapely.prepare(roomy)
    shapes, labels = layer.shapes, layer.labels
    layer.labels = [label for label in labels if shapely.intersects_xy(roomy, label.x, label.y)]
    layer.shapes = []
    for shape in shapes:
        if roomy.covers(shape.geometry):
            layer.shapes.append(shape)
        elif shape.kind not in _SOLIDS and (as_lines or not shape.is_closed):
            layer.shapes += _cut_line(shape, view)
        else:
            layer.shapes += _cut_area(shape, view)
    return layer.shapes != shapes or layer.labels != labels


def _cut_line(shape: Shape, view: shapely.Geometry) -> list[Shape]:
    lines = [part for part in shapely.get_parts(shape.line.intersection(view)) if part.length > TOUCHING]
    chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
    return [Shape.along(shape.kind, [*chain.coords], shape.is_curved) for chain in chains]


def _cut_area(shape: Shape, view: shapely.Geometry) -> list[Shape]:
    if shape.kind == "INSERT":  # a block within the block stays one feature
        left = [rest for part in shapely.get_parts(shape.geometry) if not (rest := _rest(part, view)).is_empty]
        parts = [Shape(shape.kind, [], rest.bounds, body=rest) for rest in left]
        return [replace(Shape.around(shape.kind, parts), label=shape.label)] if parts else []
    if shape.kind not in _SOLIDS and not shape.width and not shape.line.intersects(view):
        return []  # only the empty inside of an outline is in view
    areas = [part for part in shapely.get_parts(_rest(shape.geometry, view)) if part.area]
    cut = replace(shape, band=None, centre_line=[])
    return [replace(cut, points=[*area.exterior.coords], box=area.bounds, body=area) for area in areas]


def _rest(geometry: shapely.Geometry, view: shapely.Geometry) -> shapely.Geometry:
    """Without the lines and points in which it only touches the view."""
    parts = shapely.get_parts(geometry.intersection(view))
    return shapely.union_all(parts[shapely.get_dimensions(parts) == shapely.get_dimensions(geometry)])
