"""Pipes and the steel of racks as bars in space, for the 3D view and the IFC file."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from plotplan.layout.pipework import Point
from plotplan.plant.box import Box
from plotplan.report import streets
from plotplan.report.outlines import is_round, shape_of
from plotplan.results.run import Run, area_box, item_box

_STEEL, _CLEAR = 0.3, 0.15  # metres: a member's section, and its gap to all else
_SHORTEST = 0.01


class Bar(NamedTuple):
    """Upright or level. All but those of an existing rack lie along an axis."""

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
    """By square tank that is drawn round. A route ends on its box, and these lead on to the shell."""
    found: dict[str, list[Bar]] = defaultdict(list)
    for line in (line for line in run.lines if line.line in run.routes):
        route = run.routes[line.line]
        for tag, end, inner in ((line.from_id, route[0], route[1]), (line.to_id, route[-1], route[-2])):
            if tag in run.features and run.shapes[tag].is_box and is_round(run.features[tag]):
                box, axis = item_box(run.features[tag]), int(abs(end[1] - inner[1]) > abs(end[0] - inner[0]))
                aside = abs(end[1 - axis] - box.centre[1 - axis]) + line.diameter_m / 2
                half_chord = math.sqrt(max(0, (box.length / 2) ** 2 - aside**2))
                at = box.centre[axis] + math.copysign(half_chord, inner[axis] - end[axis])
                shell = (at, end[1], end[2]) if axis == 0 else (end[0], at, end[2])
                found[tag] += [Bar(end, shell, line.diameter_m)] * (math.dist(end, shell) > _SHORTEST)
    return dict(found)


def short_of_shell(run: Run, tag: str, end: Point, inner: Point, diameter: float) -> float:
    """How far before the end of its route a pipe's rim meets a round or slanted wall, which its centre line ends on."""
    feature = run.features.get(tag)
    if not feature or feature.shape == "box" or feature.low_m is not None or end[:2] == inner[:2]:
        return 0
    if end[2] - diameter / 2 >= feature.height_m:
        return 0
    shape, axis = run.shapes[tag], shapely.LineString([end[:2], inner[:2]])
    wall = shape.core.buffer(shape.radius + _SHORTEST / 2, 64)
    met = shapely.get_coordinates(axis.buffer(diameter / 2, cap_style="flat").intersection(wall))
    return float(shapely.line_locate_point(axis, shapely.points(met)).max(initial=0))


def steel(run: Run) -> dict[int | str, list[Bar]]:
    """By a new rack's number, or the id of an existing one that carries pipes.

    It shows where a rack stands, and is not engineered. A member that would be in the way is left out.
    """
    bents = streets.bents(run)
    lows = {tag: rack.low_m for tag, rack in run.features.items() if rack.low_m is not None}
    lows |= {rack.rack: rack.low_m for rack in run.racks}
    members = [(key, bar) for key, low in lows.items() for row in bents[key] for bar in _frames(row, low)]
    bars = [*(bar for _, bar in members), *pipe_bars(run)]
    plans, heights = _in_plan(bars), extents(bars)[:, 2::3].tolist()
    for tag, feature in run.features.items():
        if tag not in lows:
            plans.append(run.shapes[tag].geometry)
            heights.append((0, max(feature.height_m, _STEEL)))
    for space in run.access_spaces:
        plans.append(shape_of(area_box(space)))
        heights.append((foot := run.items[space.id].elevation_m, foot + (space.headroom_m or 0)))
    dropped: set[int] = set()
    tree = shapely.STRtree(plans)
    for k, j in sorted(tree.query(tree.geometries[: len(members)], "dwithin", 0.99 * _CLEAR).T.tolist()):
        is_first = j >= len(members) or (j < k and members[j][0] != members[k][0] and j not in dropped)
        if is_first and max(heights[j][0] - heights[k][1], heights[k][0] - heights[j][1]) < 0.99 * _CLEAR:
            dropped.add(k)
    kept: dict[int | str, list[Bar]] = {key: [] for key in lows}
    for k, (key, bar) in enumerate(members):
        kept[key] += [bar] * (k not in dropped)
    return kept


def _in_plan(bars: Sequence[Bar]) -> list[BaseGeometry]:
    axes = shapely.linestrings(np.reshape([bar[:2] for bar in bars], (-1, 2, 3))[:, :, :2])
    return [*shapely.buffer(axes, [bar.thickness / 2 for bar in bars], cap_style="square")]


def _frames(bents: list[streets.Bent], low: float) -> Iterator[Bar]:
    if (z := low - _CLEAR - _STEEL / 2) < _STEEL:
        return
    for right, left in bents:
        yield Bar((*right, z), (*left, z), _STEEL)
        yield from (Bar((*column, _STEEL / 2), (*column, z), _STEEL) for column in (right, left))
    for first, second in pairwise(bents):
        yield from (Bar((*a, z), (*b, z), _STEEL) for a, b in zip(first, second, strict=True))
