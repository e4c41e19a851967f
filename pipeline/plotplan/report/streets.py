"""Roads, racks and gates as lines on the ground, new and existing alike. The plans, the 3D view and CAD share them."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.records.site import GATE, RACK, ROAD
from plotplan.plant.shapes import Shape
from plotplan.report.outlines import Stroke, pointing, shape_of
from plotplan.results.run import Entry, Point, Run, area_box, road_of

COLUMN_INSET = 0.3  # metres from a rack's edges and ends to the middle of a column
BAY = 6.0  # the most between bents, but over a road
_GATE = 6.0  # its opening, if no new road gives one
_SHORTEST_SIDE = 2.0  # of an outline; any shorter is taken for part of a curve


class Stretch(NamedTuple):
    """A straight length of road or rack, by its centre line."""

    start: Point
    end: Point
    width: float


Bent = tuple[Point, Point]
"""One frame across a rack, by its two columns."""


def features_of_type(run: Run, kind: str) -> list[Entry]:
    return [feature for feature in run.features.values() if feature.type == kind]


def is_paved(feature: Entry) -> bool:
    """A road, or anything else that is drawn like one since pipes may cross it."""
    return feature.type == ROAD or (feature.crossable and feature.type not in (RACK, GATE))


def existing_roads(run: Run) -> BaseGeometry:
    shapes = (run.shapes[road.id].geometry for road in features_of_type(run, ROAD))
    return shapely.union_all([shape for shape in shapes if shape.area])


def new_roads(run: Run) -> BaseGeometry:
    """As one surface, which ends at the kerb of an existing road."""
    return without_slivers(shapely.union_all([surface_of(road) for road in run.roads]).difference(existing_roads(run)))


def all_roads(run: Run) -> BaseGeometry:
    return shapely.union_all([existing_roads(run), *map(surface_of, run.roads)])


def surface_of(road: Entry) -> BaseGeometry:
    return shape_of(road_of(road).box)


def without_slivers(area: BaseGeometry) -> BaseGeometry:
    """Opened by a centimetre, which a surveyed kerb may stray from the grid."""
    return area.buffer(-0.01, join_style="mitre").buffer(0.01, join_style="mitre")


def new_centre_lines(run: Run) -> list[Stroke]:
    """Joined around the corners. Like a side road's marking, they stop at an existing road."""
    lines = shapely.union_all([shapely.LineString(road_of(road)[:2]) for road in run.roads])
    return _strokes(shapely.line_merge(lines.difference(existing_roads(run))))


def centre_lines(shape: Shape) -> list[Stroke]:
    """Of a feature that is long and narrow."""
    if shape.path:
        return [[*shape.path]]
    return [[start, end] for start, end, width in stretches(shape) if math.dist(start, end) > 4 * width]


def _strokes(lines: BaseGeometry) -> list[Stroke]:
    return [[*part.coords] for part in shapely.get_parts(lines) if part.length]


def stretches(shape: Shape) -> list[Stretch]:
    """Those of its path; or else the strips that lie within its outline along its longer sides."""
    if shape.path:
        return [Stretch(a, b, shape.width) for a, b in pairwise(shape.path) if a != b]
    if not shape.core.area:
        return []
    left, found = shape.core, []
    for a, b in sorted(shape.edges, key=lambda edge: -math.dist(*edge)):
        if math.dist(a, b) >= _SHORTEST_SIDE and (stretch := _along(a, b, shape.core)):
            strip = shapely.LineString(stretch[:2]).buffer(stretch.width / 2, cap_style="flat")
            if min(strip.intersection(shape.core).area / 0.95, strip.intersection(left).area / 0.5) > strip.area:
                left = left.difference(strip)
                found.append(stretch)
    return found


def _along(a: Point, b: Point, area: BaseGeometry) -> Stretch | None:
    """From a side, which has the area on its left, to the nearest one opposite."""
    length = math.dist(a, b)
    way = (b[0] - a[0]) / length, (b[1] - a[1]) / length
    widths = []
    for along in (0.1 * length, 0.5 * length, 0.9 * length):
        across = shapely.LineString(pointing([(along, 0.01), (along, 1.01 * length)], a, way))
        if not (hits := across.intersection(area.boundary)).is_empty:
            widths.append(0.01 + hits.distance(shapely.Point(across.coords[0])))
    if not widths:
        return None
    start, end = pointing([(0, min(widths) / 2), (length, min(widths) / 2)], a, way)
    return Stretch(start, end, min(widths))


def _stretch_of(rack: Entry) -> Stretch:
    box, along_x = area_box(rack), rack.axis == "x"
    (x, y), (low, _, high, _) = box.centre, box.corners
    start, end = ((low[0], y), (high[0], y)) if along_x else ((x, low[1]), (x, high[1]))
    return Stretch(start, end, rack.width_m)


@lru_cache(maxsize=1)  # each floor's plan asks again
def bents(run: Run) -> dict[int | str, list[list[Bent]]]:
    """For each stretch, by a new rack's number or an existing one's id. None stands on a road."""
    racks: dict[int | str, list[Stretch]] = {rack.rack: [_stretch_of(rack)] for rack in run.racks}
    racks |= {rack.id: stretches(run.shapes[rack.id]) for rack in features_of_type(run, RACK)}
    paved = [run.shapes[tag].geometry for tag, feature in run.features.items() if is_paved(feature)]
    roads = shapely.STRtree([*paved, *map(surface_of, run.roads)])
    return {key: [[*_bents(stretch, roads)] for stretch in parts] for key, parts in racks.items()}


def _bents(stretch: Stretch, roads: shapely.STRtree) -> Iterator[Bent]:
    start, end, width = stretch
    length, half = math.dist(start, end), width / 2 - COLUMN_INSET
    if half <= 0 or length < 2 * COLUMN_INSET:
        return
    way, band = np.subtract(end, start) / length, shapely.LineString([start, end]).buffer(half, cap_style="flat")
    crossed = shapely.get_parts(shapely.intersection(roads.geometries[roads.query(band, "intersects")], band))
    spans = [(shapely.get_coordinates(part) - start) @ way for part in crossed]
    reached = 0.0
    for first, last in [*sorted((span.min(), span.max()) for span in spans), (length, length)]:
        low, high = reached + COLUMN_INSET, first - COLUMN_INSET
        if high >= low:
            is_short = high - low < BAY / 3
            for along in [(low + high) / 2] if is_short else np.linspace(low, high, math.ceil((high - low) / BAY) + 1):
                right, left = pointing([(float(along), -half), (float(along), half)], start, way.tolist())
                yield right, left
        reached = max(reached, last)


def gate_leaves(run: Run, gate: Entry) -> list[Stroke]:
    """The usual sign: two leaves and their swings. They open outward, square to the nearest side of the fence."""
    centre, half = (gate.site_x_m, gate.site_y_m), (run.summary.road_width_m or _GATE) / 2
    outward = (1.0, 0.0)
    if run.fence:
        sides = Shape.of_outline(run.fence).edges
        a, b = min(sides, key=lambda side: shapely.LineString(side).distance(shapely.Point(centre)))
        outward = (b[1] - a[1]) / math.dist(a, b), (a[0] - b[0]) / math.dist(a, b)
    swing = [(half * math.cos(turn), half * (1 - math.sin(turn))) for turn in np.linspace(0, math.pi / 2, 7).tolist()]
    return [pointing([(x, side * y) for x, y in [(0, half), *swing]], centre, outward) for side in (1, -1)]
