"""Cuts the corridor of a long line by sections, between which it is searched in stages."""

import math
from itertools import pairwise
from typing import NamedTuple

from plotplan.plant.orientation import Pair
from plotplan.routing.paths.maze import Row
from plotplan.routing.scenes.scene import (
    OUTSIDE,
    Corridor,
    Cuboid,
    Pipe,
    Scene,
    between,
    gap_in_plan,
    hull,
    swollen,
    with_span,
)

STAGE = 30  # metres, at least
CLEAR = 4  # metres between a section and a bend, so that the line has room to change its lane


class Section(NamedTuple):
    """Across a rack."""

    goal: Row
    leg: int  # of the course
    point: Pair  # on that leg
    before: Cuboid  # in which the path comes to it from the section before
    after: Cuboid
    ahead: float  # metres that are left at least


def sections_of(scene: Scene, pipe: Pipe, corridor: Corridor) -> list[Section]:
    if not corridor.racks:
        return []
    rack = scene.piping.rack
    ends = (scene.things[end.thing] if end.module == OUTSIDE else scene.modules[end.module].box for end in pipe[:2])
    (passed, target), cuts, windows = ends, [], []
    left, since = sum(math.dist(*leg) for leg in pairwise(corridor.course)), 0.0
    for leg, (a, b) in enumerate(pairwise(corridor.course)):
        axis, length = int(abs(b[1] - a[1]) > abs(b[0] - a[0])), math.dist(a, b)
        passed, along = hull(passed, (*a, 0, *a, 0)), max(CLEAR, STAGE - since)
        while along <= length - CLEAR and left - along >= STAGE / 2:
            point = with_span((*a, 0, *a, 0), axis, *[a[axis] + math.copysign(along, b[axis] - a[axis])] * 2)
            if carrier := next((each for each in corridor.racks if gap_in_plan(point, each) < 0), None):
                across = with_span(point, 1 - axis, carrier[1 - axis], carrier[4 - axis])
                goal = *between(across, rack.low, rack.high), 2 * axis + (b[axis] < a[axis]), 0
                cuts.append((goal, leg, (point[0], point[1])))
                windows.append(hull(passed, point))
                passed, since = point, -along
            along += STAGE
        passed, since, left = hull(passed, (*b, 0, *b, 0)), since + length, left - length
    margin = max(rack.on_offer[-1].width, scene.piping.reach)
    boxes = [between(swollen(window, margin)) for window in (*windows, hull(passed, target))]
    boxes[1:-1] = [between(box, rack.low, rack.high) for box in boxes[1:-1]]
    return [Section(*cut, *pair, _to(cut[0], target)) for cut, pair in zip(cuts, pairwise(boxes), strict=True)]


def _to(a: Cuboid, b: Cuboid) -> float:
    return sum(max(0, a[axis] - b[axis + 3], b[axis] - a[axis + 3]) for axis in (0, 1))
