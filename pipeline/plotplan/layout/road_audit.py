"""Decides whether new roads are legal, and serve every module. It shares nothing with their planner."""

from collections.abc import Sequence

import shapely

from plotplan.layout.frontage import FrontageAudit
from plotplan.layout.layout import Layout
from plotplan.layout.obstacles import (
    Obstacle,
    features_of_type,
    footprints,
    leaves_the_fence,
    outside_the_fence,
    piece_name,
    spaced_from,
    too_near,
)
from plotplan.layout.pipework import Rack
from plotplan.layout.road_network import RoadNetwork
from plotplan.layout.roads import Road
from plotplan.layout.violation import TOLERANCE, Violation, Violations, at_most
from plotplan.plant.records.site import GATE, RACK, ROAD, Roads
from plotplan.plant.schema import Plant

RULE = "site.roads"
GATEWAY = 2  # road widths around a gate, within which a road may cross the fence


def of_roads(plant: Plant, layout: Layout, racks: Sequence[Rack], roads: Sequence[Road]) -> Violations:
    """What holds between a new rack and a road is the rack's to keep."""
    if not (settings := plant.site.roads):
        return
    if misshapen := [*_shapes(settings, roads)]:  # the other rules take straight pieces for granted
        yield from misshapen
        return
    if roads:
        yield from _fence(plant, roads)
        yield from _gaps(plant, layout, roads)
        yield from _network(plant, settings, roads)
    yield from FrontageAudit(plant, layout, racks, roads).violations()


def _shapes(settings: Roads, roads: Sequence[Road]) -> Violations:
    for k, (start, end, width) in enumerate(roads):
        name, (across, along) = piece_name(ROAD, k), sorted((end[0] - start[0], end[1] - start[1]))
        if not (abs(across) <= TOLERANCE < along):
            ends = " to ".join(f"({x:.10g}, {y:.10g})" for x, y in (start, end))
            message = f"{name} runs from {ends}; it must run along the grid, from its low end to its high one"
            yield Violation(RULE, (name,), None, None, message)
        if not abs(width - settings.width) <= TOLERANCE:
            message = f"{name} is {width:.6g} m wide, not {settings.width:g} m wide"
            yield Violation("site.roads.width", (name,), settings.width, width, message)


def _fence(plant: Plant, roads: Sequence[Road]) -> Violations:
    gates = features_of_type(plant, GATE).values()
    for k, part in outside_the_fence(plant, [road.box for road in roads]):
        corners, reach = shapely.get_coordinates(part).tolist(), GATEWAY * roads[k].width + TOLERANCE
        if not any(all(gate.distance_to(x, y) <= reach for x, y in corners) for gate in gates):
            yield leaves_the_fence(ROAD, k, part)


def _gaps(plant: Plant, layout: Layout, roads: Sequence[Road]) -> Violations:
    barred = (each for each in plant.site.features if not (each.crossable or each.type in (ROAD, RACK, GATE)))
    features = [Obstacle(each.id, plant.shapes[each.id], "site.features", each.clearance) for each in barred]
    obstacles = footprints(layout, RULE) + features + spaced_from(plant, layout, ROAD)
    return (violation for _, violation in too_near(ROAD, [road.box for road in roads], obstacles))


def _network(plant: Plant, settings: Roads, roads: Sequence[Road]) -> Violations:
    network = RoadNetwork(plant, roads)
    has_any = any(feature.type in (ROAD, GATE) for feature in plant.site.features)
    for name in (piece_name(ROAD, k) for k in network.cut_off()):
        message = f"{name} leads to no existing road or gate{'' if has_any else ', as the site has none'}"
        yield Violation(RULE, (name,), None, None, message)
    for k, drive in network.longest_drives() if settings.max_dead_end is not None else ():
        name = piece_name(ROAD, k)
        what = f"the drive from the furthest point of {name} to an existing road, a gate or a loop"
        yield from at_most("site.roads.max_dead_end", (name,), what, settings.max_dead_end, drive, TOLERANCE)
