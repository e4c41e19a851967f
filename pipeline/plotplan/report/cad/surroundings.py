"""Draws what lies around the modules. `BOUNDARY` and `FEATURES` hold just what `site.drawing` reads back."""

from dataclasses import replace

import shapely
from ezdxf.entities import DXFEntity
from ezdxf.enums import TextEntityAlignment
from shapely.geometry.base import BaseGeometry

from plotplan.plant.shapes import Shape
from plotplan.report import outlines
from plotplan.report.cad.document import DxfDocument, set_id
from plotplan.results.run import Entry, Point, Run, item_box
from plotplan.results.text import bearing, number

_ARROW = [(3, 0), (1, 0.9), (1, 0.15), (-3, 0.15), (-3, -0.15), (1, -0.15), (1, -0.9)]  # in heights of text


def add_surroundings(drawing: DxfDocument, run: Run) -> None:
    view = outlines.extent(run)
    size = max(view.length, view.width) / 150  # of text that can be read when the whole site is in sight
    if run.fence:
        drawing.outline(run.fence, drawing.layer("BOUNDARY")).dxf.lineweight = 50
    for ring in outlines.rings(outlines.within_setback(run)):
        drawing.outline(ring, drawing.layer("SETBACK"))
    shapes = shapely.STRtree([shape.geometry for shape in run.shapes.values()])
    for feature, shape in zip(run.features.values(), shapes.geometries, strict=True):
        others = shapes.geometries[shapes.query(shape, "intersects")]
        spot = _own_spot(shape, [other for other in others if not other.covers(shape)])
        _add_feature(drawing, run, feature, spot, size)
    for limit, area in outlines.contours(run).items():
        for ring in outlines.rings(area):
            drawing.outline(ring, layer := drawing.layer("OVERPRESSURE"))
            x, y = max(ring, key=lambda point: point[1])
            drawing.text(f"{number(limit)} kPa", (x, y + size), size, layer)
    x, y, wind = view.x + view.length + 9 * size, view.y + view.width - 6 * size, outlines.downwind(run)
    for words, way in outlines.norths(run).items():
        _add_arrow(drawing, "NORTH" if words == "N" else "PLANT-NORTH", words, (x, y), way, size)
        y -= 12 * size
    if wind:
        _add_arrow(drawing, "WIND", f"Wind from {bearing(run.summary.wind_from_degrees)}", (x, y), wind, size)


def _own_spot(shape: BaseGeometry, others: list[BaseGeometry]) -> Point:
    """Within the feature, and in no other if that can be: two roads may cross at their centres."""
    taken = shapely.union_all(others)
    spot = shape.centroid if shape.distance(shape.centroid) < 1e-6 else shape.representative_point()
    if taken.intersects(spot) and not (left := shape.difference(taken)).is_empty:
        spot = left.representative_point()
    return spot.x, spot.y


def _add_feature(drawing: DxfDocument, run: Run, feature: Entry, spot: Point, size: float) -> None:
    box, shape, layer = item_box(feature), run.shapes[feature.id], drawing.layer("FEATURES")
    (short, long), upright = sorted(box[2:]), box.width > 2 * box.length
    if long:
        outline = _true_shape(drawing, shape, layer)
        outline.dxf.thickness = feature.height_m
        set_id(outline, feature.id)
        size = min(size, 0.5 * (shape.width or short) or size, long / (len(feature.id) + 1))
    else:
        drawing.document.header["$PDMODE"], drawing.document.header["$PDSIZE"] = 34, size  # a cross in a circle
        set_id(drawing.space.add_point(spot, dxfattribs={"layer": layer}), feature.id)
    align = TextEntityAlignment.MIDDLE_CENTER if long else TextEntityAlignment.BOTTOM_LEFT
    drawing.text(feature.id, spot, size, layer, upright=upright, align=align)
    if feature.name:
        under = (spot[0] + 1.4 * size, spot[1]) if upright else (spot[0], spot[1] - 1.4 * size)
        drawing.text(feature.name, under, 0.7 * size, drawing.layer("FEATURE-NAMES"), upright=upright, align=align)
    if feature.clearance_m and shape.radius:
        _true_shape(
            drawing, replace(shape, radius=shape.radius + feature.clearance_m), drawing.layer("FEATURE-CLEARANCE")
        )
    elif feature.clearance_m:
        for ring in outlines.rings(outlines.clearance(run, feature)):
            drawing.outline(ring, drawing.layer("FEATURE-CLEARANCE"))


def _true_shape(drawing: DxfDocument, shape: Shape, layer: str) -> DXFEntity:
    if shape.radius:
        return drawing.space.add_circle(shape.corners[0], shape.radius, dxfattribs={"layer": layer})
    if shape.holes:  # an outline would be read back with all that it encloses
        ring = drawing.line(shape.path, layer)
        ring.dxf.const_width = shape.width
        return ring
    return drawing.outline(shape.corners, layer)


def _add_arrow(drawing: DxfDocument, kind: str, words: str, centre: Point, direction: Point, size: float) -> None:
    drawing.outline(outlines.pointing(_ARROW, centre, (size * direction[0], size * direction[1])), drawing.layer(kind))
    drawing.text(words, (centre[0], centre[1] + 4.2 * size), size, drawing.layer(kind))
