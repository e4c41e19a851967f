"""Decides whether new racks are legal. It shares nothing with their planner."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from plotplan.layout.crossings import Carriageway
from plotplan.layout.layout import Layout
from plotplan.layout.neighbours import within_reach
from plotplan.layout.obstacles import (
    Obstacle,
    features_of_type,
    footprints,
    leaves_the_fence,
    outside_the_fence,
    piece_name,
    spaced_from,
    spacing_from,
    too_near,
)
from plotplan.layout.pipework import Point, Rack, Route
from plotplan.layout.roads import Road
from plotplan.layout.violation import TOLERANCE, Violation
from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE, RACK, ROAD, SITE
from plotplan.plant.schema import Plant
from plotplan.plant.shapes import Shape

RULE = "piping.rack"

Faults = Iterator[tuple[int, Violation]]
Destination = tuple[str | None, str]


def of_racks(
    plant: Plant, layout: Layout, racks: Sequence[Rack], routes: Mapping[int, Route], roads: Sequence[Road]
) -> Faults:
    """With the position of the rack at fault. Of two that overlap, that is the later."""
    if not racks:
        return
    boxes = [rack.box for rack in racks]
    yield from _sizes(plant, racks)
    yield from ((k, leaves_the_fence(RACK, k, part)) for k, part in outside_the_fence(plant, boxes))
    yield from _overlaps(plant, layout, boxes)
    yield from _along_roads(plant, racks, roads)
    yield from _gaps(plant, layout, boxes, routes)
    if (gap := spacing_from(plant, RACK).get(ROAD)) is not None:
        new = [Obstacle(piece_name(ROAD, k), Shape.of_box(*road.box), "spacing", gap) for k, road in enumerate(roads)]
        yield from too_near(RACK, boxes, new)


def _sizes(plant: Plant, racks: Sequence[Rack]) -> Faults:
    assert plant.piping
    widths = [size.width for size in plant.piping.rack.on_offer]
    for k, rack in enumerate(racks):
        name, nearest = piece_name(RACK, k), min(widths, key=lambda width: abs(width - rack.width))
        if not abs(rack.width - nearest) <= TOLERANCE:
            message = f"{name} is {rack.width:.6g} m wide, not {' or '.join(f'{width:g}' for width in widths)} m wide"
            yield k, Violation(RULE, (name,), nearest, rack.width, message)
        if not rack.length > 0:
            yield k, Violation(RULE, (name,), None, rack.length, f"{name} has no length")


def _overlaps(plant: Plant, layout: Layout, boxes: Sequence[Box]) -> Faults:
    barred = (each.id for each in plant.site.features if each.type == RACK or not (each.crossable or each.type == GATE))
    features = [Obstacle(tag, plant.shapes[tag], RULE) for tag in barred]
    yield from too_near(RACK, boxes, footprints(layout, RULE) + features)
    for k, near in enumerate(within_reach(boxes, 0, boxes)):
        for other in near:
            if other < k and (gap := boxes[k].gap(boxes[other])) < -TOLERANCE:
                ids = piece_name(RACK, k), piece_name(RACK, other)
                yield k, Violation(RULE, ids, 0, gap, f"{ids[0]} overlaps {ids[1]} by {-gap:.5g} m")


def _along_roads(plant: Plant, racks: Sequence[Rack], roads: Sequence[Road]) -> Faults:
    ways: list[tuple[str, Shape | Road]] = [*features_of_type(plant, ROAD).items()]
    ways += [(piece_name(ROAD, k), road) for k, road in enumerate(roads)]
    nearby = within_reach([road.box for _, road in ways], 0, [rack.box for rack in racks])
    for (name, road), near in zip(ways, nearby, strict=True):
        if near:
            way = Carriageway.of_new(road) if isinstance(road, Road) else Carriageway.of_existing(road)
            for k in near:
                if (covered := way.covered_by(racks[k].box)) > (allowed := 2 * racks[k].width) + TOLERANCE:
                    ids = piece_name(RACK, k), name
                    message = f"{ids[0]} runs along {name} for {covered:.4g} m; a crossing covers at most {allowed:g} m"
                    yield k, Violation(RULE, ids, allowed, covered, message)


def _gaps(plant: Plant, layout: Layout, boxes: Sequence[Box], routes: Mapping[int, Route]) -> Faults:
    """A rack may come near what all of its lines serve."""
    kept = (
        each for each in plant.site.features if each.clearance and not (each.crossable or each.type in (ROAD, RACK))
    )
    clearances = [Obstacle(each.id, plant.shapes[each.id], "site.features", each.clearance) for each in kept]
    if faults := [*too_near(RACK, boxes, clearances + spaced_from(plant, layout, RACK))]:
        served = _served(plant, boxes, routes)
        yield from ((k, fault) for k, fault in faults if _destination(plant, fault.ids[1]) not in served.get(k, ()))


def _served(plant: Plant, boxes: Sequence[Box], routes: Mapping[int, Route]) -> dict[int, set[Destination]]:
    """For each rack that carries any line, where all of its lines have an end."""
    segments = [(plant.connections[k], a, b) for k, route in routes.items() for a, b in pairwise(route)]
    plans = [Box(min(a[0], b[0]), min(a[1], b[1]), abs(a[0] - b[0]), abs(a[1] - b[1])) for _, a, b in segments]
    served: dict[int, set[Destination]] = {}
    for (line, a, b), near in zip(segments, within_reach(plans, TOLERANCE, boxes), strict=True):
        for k in near:
            if _length_inside(boxes[k], a, b) > 2 * TOLERANCE:
                ends = {_destination(plant, line.source), _destination(plant, line.target)}
                served[k] = served.get(k, ends) & ends
    return served


def _length_inside(box: Box, a: Point, b: Point) -> float:
    """Of a segment along an axis that touches the box in plan."""
    level = (min(max(a[k], b[k]), box[k] + box[k + 2]) - max(min(a[k], b[k]), box[k]) for k in (0, 1))
    return max(*level, abs(a[2] - b[2]))


def _destination(plant: Plant, tag: str) -> Destination:
    """An item's whole module, or a feature."""
    module = plant.things[tag].module
    return module, tag if module == SITE else ""
