"""Draws what lies around the modules. `BOUNDARY` and `FEATURES` hold just what `site.drawing` reads back."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.shapes import Shape
from plotplan.report import outlines
from plotplan.report.cad.marks import Align, Circle, Mark, Node, Path, Text
from plotplan.results.run import Entry, Point, Run, item_box
from plotplan.results.text import bearing, number

ARROW = [(3, 0), (1, 0.9), (1, 0.15), (-3, 0.15), (-3, -0.15), (1, -0.15), (1, -0.9)]  # in heights of text


def surroundings(run: Run) -> Iterator[Mark]:
    view = outlines.extent(run)
    size = max(view.length, view.width) / 150  # of text that can be read when the whole site is in sight
    if run.fence:
        yield Path("BOUNDARY", run.fence, True)
    yield from (Path("SETBACK", ring, True) for ring in outlines.rings(outlines.within_setback(run)))
    shapes = shapely.STRtree([shape.geometry for shape in run.shapes.values()])
    for feature, shape in zip(run.features.values(), shapes.geometries, strict=True):
        others = shapes.geometries[shapes.query(shape, "intersects")]
        spot = _own_spot(shape, [other for other in others if not other.covers(shape)])
        yield from _feature(run, feature, spot, size)
    for limit, area in outlines.contours(run).items():
        for ring in outlines.rings(area):
            x, y = max(ring, key=lambda point: point[1])
            yield from (
                Path("OVERPRESSURE", ring, True),
                Text("OVERPRESSURE", f"{number(limit)} kPa", (x, y + size), size),
            )
    x, y, wind = view.x + view.length + 9 * size, view.y + view.width - 6 * size, outlines.downwind(run)
    for words, way in outlines.norths(run).items():
        yield from _arrow("NORTH" if words == "N" else "PLANT-NORTH", words, (x, y), way, size)
        y -= 12 * size
    if wind:
        yield from _arrow("WIND", f"Wind from {bearing(run.summary.wind_from_degrees)}", (x, y), wind, size)


def _own_spot(shape: BaseGeometry, others: list[BaseGeometry]) -> Point:
    """Within the feature, and in no other if that can be: two roads may cross at their centres."""
    taken = shapely.union_all(others)
    spot = shape.centroid if shape.distance(shape.centroid) < 1e-6 else shape.representative_point()
    if taken.intersects(spot) and not (left := shape.difference(taken)).is_empty:
        spot = left.representative_point()
    return spot.x, spot.y


def _feature(run: Run, feature: Entry, spot: Point, size: float) -> Iterator[Mark]:
    box, shape = item_box(feature), run.shapes[feature.id]
    (short, long), upright = sorted(box[2:]), box.width > 2 * box.length
    if long:
        yield _true_shape(shape, "FEATURES")._replace(height=feature.height_m, id=feature.id)
        size = min(size, 0.5 * (shape.width or short) or size, long / (len(feature.id) + 1))
    else:
        yield Node("FEATURES", spot, size, feature.id)
    align: Align = "centre" if long else "corner"
    yield Text("FEATURES", feature.id, spot, size, align, upright)
    if feature.name:
        under = (spot[0] + 1.4 * size, spot[1]) if upright else (spot[0], spot[1] - 1.4 * size)
        yield Text("FEATURE-NAMES", feature.name, under, 0.7 * size, align, upright)
    if feature.clearance_m and shape.radius:
        yield _true_shape(replace(shape, radius=shape.radius + feature.clearance_m), "FEATURE-CLEARANCE")
    elif feature.clearance_m:
        yield from (Path("FEATURE-CLEARANCE", ring, True) for ring in outlines.rings(outlines.clearance(run, feature)))


def _true_shape(shape: Shape, layer: str) -> Path | Circle:
    if shape.radius:
        return Circle(layer, shape.corners[0], shape.radius)
    if shape.holes:  # an outline would be read back with all that it encloses
        return Path(layer, shape.path, width=shape.width)
    return Path(layer, shape.corners, True)


def _arrow(layer: str, words: str, centre: Point, direction: Point, size: float) -> Iterator[Mark]:
    yield Path(layer, outlines.pointing(ARROW, centre, (size * direction[0], size * direction[1])), True)
    yield Text(layer, words, (centre[0], centre[1] + 4.2 * size), size)
