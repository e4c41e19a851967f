"""Pipes and the steel of racks as bars in space, for the 3D view and the IFC file."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from plotplan.layout.neighbours import in_plan
from plotplan.layout.pipework import Point
from plotplan.plant.box import Box
from plotplan.report.outlines import is_round
from plotplan.results.run import Entry, Run, area_box, item_box

_STEEL, _CLEAR, _BAY = 0.3, 0.15, 6.0  # metres: a member's section, its gap to all else, and the most between frames
_SHORTEST = 0.01


class Bar(NamedTuple):
    """Along an axis."""

    start: Point
    stop: Point
    thickness: float


def extents(bars: Sequence[Bar]) -> NDArray[np.float64]:
    """The low and then the high corner of each."""
    ends, half = np.reshape([bar[:2] for bar in bars], (-1, 2, 3)), np.reshape([bar[2] / 2 for bar in bars], (-1, 1))
    return np.hstack([ends.min(axis=1) - half, ends.max(axis=1) + half])


def solid(box: Box, foot: float, height: float) -> tuple[float, ...]:
    return box.x, box.y, foot, box.x + box.length, box.y + box.width, foot + height


def pipe_bars(run: Run) -> list[Bar]:
    return [Bar(a, b, line.diameter_m) for line in run.lines for a, b in pairwise(run.routes.get(line.line, ()))]


def nozzles(run: Run) -> dict[str, list[Bar]]:
    """By round feature. A route ends on the box around it, and these lead on to the shell."""
    found: dict[str, list[Bar]] = defaultdict(list)
    for line in (line for line in run.lines if line.line in run.routes):
        route = run.routes[line.line]
        for tag, end, inner in ((line.from_id, route[0], route[1]), (line.to_id, route[-1], route[-2])):
            if tag in run.features and is_round(run.features[tag]):
                box, axis = item_box(run.features[tag]), int(abs(end[1] - inner[1]) > abs(end[0] - inner[0]))
                aside = abs(end[1 - axis] - box.centre[1 - axis]) + line.diameter_m / 2
                half_chord = math.sqrt(max(0, (box.length / 2) ** 2 - aside**2))
                at = box.centre[axis] + math.copysign(half_chord, inner[axis] - end[axis])
                shell = (at, end[1], end[2]) if axis == 0 else (end[0], at, end[2])
                found[tag] += [Bar(end, shell, line.diameter_m)] * (math.dist(end, shell) > _SHORTEST)
    return dict(found)


def steel(run: Run) -> dict[int, list[Bar]]:
    """By rack. It shows where a rack stands, and is not engineered. A member that would be in the way is left out."""
    members = [(rack.rack, bar) for rack in run.racks for bar in _frames(rack)]
    own = extents([bar for _, bar in members])
    features = [solid(item_box(feature), 0, max(feature.height_m, _STEEL)) for feature in run.features.values()]
    spaces = [solid(area_box(each), run.items[each.id].elevation_m, each.headroom_m or 0) for each in run.access_spaces]
    others = np.vstack([own, extents(pipe_bars(run)), np.reshape([*features, *spaces], (-1, 6))])
    dropped: set[int] = set()
    for k, j in sorted(shapely.STRtree(in_plan(others)).query(in_plan(own, 0.99 * _CLEAR)).T.tolist()):
        is_first = j >= len(own) or (members[j][0] < members[k][0] and j not in dropped)
        if is_first and max(others[j, 2] - own[k, 5], own[k, 2] - others[j, 5]) < 0.99 * _CLEAR:
            dropped.add(k)
    kept: dict[int, list[Bar]] = {rack.rack: [] for rack in run.racks}
    for k, (rack, bar) in enumerate(members):
        kept[rack] += [bar] * (k not in dropped)
    return kept


def _frames(rack: Entry) -> Iterator[Bar]:
    box, axis, inset = area_box(rack), "xy".index(rack.axis), _CLEAR + _STEEL / 2
    length, width, z = box[2 + axis] - 2 * inset, box[3 - axis] - 2 * inset, rack.low_m - inset
    if min(length, width) < 0 or z < _STEEL:
        return

    def point(along: float, across: float, height: float) -> Point:
        offsets = (along, across) if axis == 0 else (across, along)
        return box.x + inset + offsets[0], box.y + inset + offsets[1], height

    places = np.linspace(0, length, math.ceil(length / _BAY) + 1).tolist() if length > _BAY / 3 else [length / 2]
    for along in places:
        yield Bar(point(along, 0, z), point(along, width, z), _STEEL)
        yield from (Bar(point(along, side, _STEEL / 2), point(along, side, z), _STEEL) for side in (0, width))
    for first, second in pairwise(places):
        yield from (Bar(point(first, side, z), point(second, side, z), _STEEL) for side in (0, width))
