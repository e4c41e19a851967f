"""What racks and roads must keep off, what they may use, and where they may end."""

import math
from collections.abc import Iterator
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.plant.orientation import Pair
from plotplan.plant.ports import existing_racks
from plotplan.plant.records import site
from plotplan.plant.schema import Plant
from plotplan.plant.shapes import Shape
from plotplan.streets.problem import BOTH_AXES, FRONTAGE, NOBODY, RACK, ROAD, Obstacle

THIN = 0.01  # metres; a way runs into nothing that is thinner
ALONG = math.cos(math.radians(35))  # a rack that is more nearly in line with a road runs along it
MOST_GUIDES = 12  # edges of one outline
MOST_RINGS = 8  # inside a road's outline

Edge = tuple[Pair, Pair]


def of_fence(plant: Plant) -> Iterator[Obstacle]:
    """A road may cross it at a gate."""
    if not plant.fence:
        return
    inside = {1 << RACK | 1 << ROAD: shapely.Polygon(plant.fence)}
    gates = [plant.shapes[tag].geometry for tag, feature in plant.features.items() if feature.type == site.GATE]
    if gates and (roads := plant.site.roads):
        [fence], aprons = inside.values(), shapely.buffer(gates, 1.2 * roads.width, cap_style="square")
        inside = {1 << RACK: fence, 1 << ROAD: shapely.union_all([fence, *aprons])}
    for kinds, ground in inside.items():
        yield from _of_edges(_edges(ground.buffer(THIN, join_style="mitre")), THIN, kinds)


def of_feature(plant: Plant, tag: str, owner: int, gaps: list[dict[str, float]]) -> Iterator[Obstacle]:
    """`gaps` are by kind."""
    feature, shape = plant.features[tag], plant.shapes[tag]
    is_street, solid = feature.type in (site.RACK, site.ROAD), 0
    if not feature.crossable and feature.type != site.GATE:
        solid = 1 << RACK if is_street else 1 << RACK | 1 << ROAD
    if feature.type == site.RACK:  # new ones are cut where they meet those that pipes can use
        solid = (not existing_racks(shape)) << RACK
    solid |= (feature.type != site.ROAD and shape.geometry.area > 0) << FRONTAGE
    yield from _of_shape(shape, 0, solid)
    clearance = 0 if is_street or feature.crossable else feature.clearance
    for kind in (RACK, ROAD):
        if (gap := max(clearance, gaps[kind].get(tag, 0))) or tag in gaps[kind]:
            yield from _of_shape(shape, gap, 1 << kind, exempt=owner if kind == RACK else NOBODY)
    for box in existing_racks(shape) if feature.type == site.RACK else ():
        yield from _ends_of(box)
    if feature.type == site.ROAD:
        yield from _along_road(shape)


def _of_shape(shape: Shape, margin: float, kinds: int, exempt: int = NOBODY) -> Iterator[Obstacle]:
    if kinds and shape.is_box:
        low, _, high, _ = shape.box.corners
        yield Obstacle(low, high, True, margin or THIN * (min(shape.box[2:]) < THIN), kinds, exempt=exempt)
    elif kinds:
        for edge in _of_edges(shape.edges, max(THIN, margin + shape.radius), kinds):
            yield edge._replace(exempt=exempt)


def _ends_of(rack: Box) -> Iterator[Obstacle]:
    """A new rack cannot be cut back to an existing one that ends within its width."""
    (x0, y0), _, (x1, y1), _ = rack.corners
    axis = int(rack.width > rack.length)
    for start, end in (
        (((x0, y0), (x1, y0)), ((x0, y1), (x1, y1))) if axis else (((x0, y0), (x0, y1)), ((x1, y0), (x1, y1)))
    ):
        yield Obstacle(start, end, True, 0, 1 << RACK, 1 << 1 - axis)


def _along_road(shape: Shape) -> Iterator[Obstacle]:
    """They bar only the racks that would run along it."""
    if shape.is_box:
        box = shape.box
        axes = BOTH_AXES if box.length == box.width else 1 << (box.width > box.length)
        yield Obstacle(box.corners[0], box.corners[2], True, 0, 1 << RACK, axes)
        return
    edges, margin = [*pairwise(shape.path)], shape.width / 2
    if not edges:
        margin = shapely.maximum_inscribed_circle(shape.geometry).length / MOST_RINGS
        rings = (shape.geometry.buffer(-k * margin, join_style="mitre") for k in range(0, MOST_RINGS, 2))
        edges = [edge for ring in rings for edge in _edges(ring)]
    for edge in _of_edges(edges, margin, 1 << RACK):
        length = math.dist(edge.start, edge.end)
        axes = sum((abs(edge.end[axis] - edge.start[axis]) > ALONG * length) << axis for axis in (0, 1))
        yield edge._replace(axes=axes)


def _of_edges(edges: list[Edge], margin: float, kinds: int) -> Iterator[Obstacle]:
    """The longest and the outermost guide the search. All of a curve's would make too fine a grid."""
    guides = {*sorted(edges, key=lambda edge: -math.dist(*edge))[:MOST_GUIDES]}
    for axis, outermost in ((0, min), (0, max), (1, min), (1, max)) if edges else ():
        guides.add(outermost(edges, key=lambda edge: edge[0][axis]))
    return (Obstacle(*edge, False, margin, kinds, guides=edge in guides) for edge in edges)


def _edges(area: BaseGeometry) -> list[Edge]:
    rings = shapely.get_rings(shapely.get_parts(area))
    return [(a, b) for ring in rings for a, b in pairwise(ring.coords) if a != b]
