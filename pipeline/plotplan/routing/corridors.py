"""Which of the planned racks each line may take, and how much of them is built in the end."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
import shapely

from plotplan.layout.neighbours import in_plan
from plotplan.plant.orientation import Pair
from plotplan.routing.jobs import Corridors
from plotplan.routing.paths.astar import Floats
from plotplan.routing.paths.maze import Path
from plotplan.routing.scenes.scene import OUTSIDE, Corridor, Cuboid, Pipe, Scene
from plotplan.streets.jobs import StreetPlan
from plotplan.streets.pieces import PlannedRack, overlapping
from plotplan.streets.problem import TOUCH

_OTHER_RACKS, _ASIDE = 6, 20  # that a line may take besides those planned for it: the nearest, within so many metres
_CROWDED = 0.8  # of a rack's depth, if its pipes were stacked

Course = tuple[Pair, ...]


def corridors_of(plan: StreetPlan, scene: Scene, demands: Mapping[int, int]) -> dict[int, Corridor]:
    """By pipe. `demands` has the one that each belongs to, unless it leads from a feature to itself."""
    grounds = np.reshape([rack.ground for rack in plan.racks], (-1, 4))
    ways: dict[int, list[Course]] = defaultdict(list)
    for demand, points in zip(plan.copies, plan.courses, strict=True):
        ways[demand] += [tuple(points)] * bool(points)
    racks = {
        demand: _racks_along(plan, grounds, demand, ways[demand]) for demand in {*demands.values()} if ways[demand]
    }
    courses = {k: _in_order_of_flow(scene.pipes[k], ways[demand][-1]) for k, demand in demands.items() if ways[demand]}
    crowded = _crowded(scene, grounds, courses)
    loops = {k: Corridor() for k in range(len(scene.pipes)) if k not in demands}
    return loops | {k: Corridor(racks[demands[k]], course, k in crowded) for k, course in courses.items()}


def _racks_along(plan: StreetPlan, grounds: Floats, demand: int, ways: list[Course]) -> tuple[Cuboid, ...]:
    """And a few more. All of a large site's would make too fine a grid."""
    owners = {*plan.data.ends["owner"][2 * demand : 2 * demand + 2].tolist()}
    legs = np.sort([leg for course in ways for leg in pairwise(course)], axis=1)[:, None]
    gaps = np.maximum(grounds[:, :2] - legs[:, :, 1], legs[:, :, 0] - grounds[:, 2:]).max(axis=2).min(axis=0)
    near = [k for k in np.argsort(gaps, kind="stable")[: (gaps < _ASIDE).sum()] if plan.racks[k].only <= owners]
    chosen = sorted(near[: (gaps[near] <= TOUCH).sum() + _OTHER_RACKS])
    return tuple((x0, y0, 0, x1, y1, 0) for x0, y0, x1, y1 in grounds[chosen].tolist())


def _in_order_of_flow(pipe: Pipe, course: Course) -> Course:
    """A way leads from the lower of its owners: modules in their order, then features in theirs."""
    source, target = ((end.module == OUTSIDE, end.module, end.thing) for end in pipe[:2])
    return course if source < target else course[::-1]


def _crowded(scene: Scene, grounds: Floats, courses: Mapping[int, Course]) -> set[int]:
    """The pipes that share some rack with many others."""
    on = cache(lambda leg: overlapping(grounds, np.sort(leg, axis=0).ravel().tolist()))
    racks = {k: [*{rack for leg in pairwise(course) for rack in on(leg)}] for k, course in courses.items()}
    loads, depth = np.zeros(len(grounds)), scene.piping.rack.high - scene.piping.rack.low
    for k, own in racks.items():
        loads[own] += scene.pipes[k].diameter + scene.piping.gap
    return {k for k, own in racks.items() if loads[own].max(initial=0) > _CROWDED * depth}


def is_carried(scene: Scene, k: int, path: Path, before: Corridors, now: Corridors) -> bool:
    """Whether a pipe still has racks wherever it had them."""
    old, new = (shapely.union_all(in_plan(corridors.get(k, Corridor()).racks)) for corridors in (before, now))
    lost = old.difference(new).buffer(-TOUCH, join_style="mitre")
    return k in now and not shapely.intersects(lost, in_plan(path.boxes(scene.pipes[k].diameter / 2))).any()


def as_far_as_used(racks: Sequence[PlannedRack], scene: Scene, paths: Mapping[int, Path]) -> list[PlannedRack]:
    """The new ones, without what was planned for lines that went another way, or none."""
    centres = _rectangles(path.boxes() for path in paths.values())
    pipes = _rectangles(path.boxes(scene.pipes[k].diameter / 2) for k, path in paths.items())
    kept = []
    for rack in racks:
        on_it = pipes[overlapping(pipes, rack.ground)]
        if not rack.exists and len(on_it) and overlapping(centres, rack.ground, TOUCH):
            (start, stop), width = rack.span, np.ptp(rack.ground[1 - rack.axis :: 2])
            first, last = float(on_it[:, rack.axis].min()), float(on_it[:, rack.axis + 2].max())
            kept.append(rack.over(first if first > start + width else start, last if last < stop - width else stop))
    return kept


def _rectangles(boxes: Iterable[Floats]) -> Floats:
    return np.vstack([np.empty((0, 6)), *boxes])[:, [0, 1, 3, 4]]
