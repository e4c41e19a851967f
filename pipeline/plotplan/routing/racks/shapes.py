"""From centre lines to the rectangles that get built."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import shapely

from plotplan.layout.neighbours import in_plan
from plotplan.routing.paths.astar import EPS, Floats
from plotplan.routing.racks.plan import Leg
from plotplan.routing.scenes.scene import Cuboid


def jointed(built: Sequence[Leg], new: Sequence[Leg], width: float, has_room: Callable[[Cuboid], bool]) -> list[Leg]:
    """All of them. Where a new one ends on another's centre line it stops at that one's side, which fills the corner.

    The ground that they cover together never shrinks.
    """
    racks, half = [*built, *new], width / 2
    for k in sorted(range(len(built), len(racks)), key=lambda k: racks[k].stop - racks[k].start):
        for j, other in enumerate(racks):
            rack = racks[k]
            meets = other.axis != rack.axis and other.start - EPS <= rack.at <= other.stop + EPS
            if not meets or min(rack.stop - rack.start, other.stop - other.start) <= EPS:
                continue
            at_start, at_stop = abs(other.at - rack.start) <= EPS, abs(other.at - rack.stop) <= EPS
            longer = other._replace(start=min(other.start, rack.at - half), stop=max(other.stop, rack.at + half))
            if (at_start or at_stop) and (longer == other or has_room(longer.box(width))):
                racks[j] = longer
                racks[k] = rack._replace(start=other.at + half) if at_start else rack._replace(stop=other.at - half)
    return [rack for rack in racks if rack.stop - rack.start > EPS]


def as_far_as_used(racks: Sequence[Leg], width: float, pipes: Floats) -> list[Leg]:
    """Without what was planned for lines that went another way, or none. `pipes` are the boxes of their segments."""
    kept = []
    for rack in racks:
        box = np.array(rack.box(width))
        on_it = pipes[(np.minimum(pipes[:, 3:5] - box[:2], box[3:5] - pipes[:, :2]) > EPS).all(axis=1)]
        if len(on_it):
            first, last = on_it[:, rack.axis].min(), on_it[:, rack.axis + 3].max()
            start, stop = (
                used if abs(used - end) > width else end for used, end in zip((first, last), rack[2:], strict=True)
            )
            kept.append(rack._replace(start=max(start, rack.start), stop=min(stop, rack.stop)))
    return _without_spares(kept, width, pipes)


def stranded(pipes: Mapping[int, Floats], before: Sequence[Leg], after: Sequence[Leg], width: float) -> list[int]:
    """The pipes that run where there is a rack no more."""
    old, new = (shapely.union_all(in_plan([rack.box(width) for rack in racks])) for racks in (before, after))
    shapely.prepare(lost := old.difference(new).buffer(-EPS, join_style="mitre"))
    return [k for k, boxes in pipes.items() if shapely.intersects(lost, in_plan(boxes)).any()]


def _without_spares(racks: list[Leg], width: float, pipes: Floats) -> list[Leg]:
    """A rack is spare if others overlap it wherever it has a pipe. The longest go first."""
    shapes, runs = in_plan([rack.box(width) for rack in racks]), in_plan(pipes)
    near, carried, spare = shapely.STRtree(shapes), shapely.STRtree(runs), set[int]()
    for k in sorted(range(len(racks)), key=lambda k: racks[k].start - racks[k].stop):
        others = [j for j in near.query(shapes[k]) if j != k and j not in spare]
        load = shapely.union_all(runs[carried.query(shapes[k])]).intersection(
            shapes[k].buffer(-EPS, join_style="mitre")
        )
        if others and shapely.union_all(shapely.buffer(shapes[others], EPS, join_style="mitre")).covers(load):
            spare.add(k)
    return [rack for k, rack in enumerate(racks) if k not in spare]
