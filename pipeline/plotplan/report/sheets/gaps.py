"""The clear distances that a plot plan gives: from each side of a module or a new road to what faces it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE, RACK
from plotplan.report import outlines
from plotplan.report.sheets.dimensions import point
from plotplan.results.run import Run, area_box, road_of

_HAIR = 0.002  # metres


class Gap(NamedTuple):
    axis: int
    low: float
    high: float
    first: float  # on the other axis, it is that wide from here
    last: float  # to here


def gaps(run: Run) -> list[Gap]:
    """Shortest first. Of the modules that face the fence or a feature from one side, only the nearest has its gap."""
    modules, roads = [*map(area_box, run.modules.values())], [*map(road_of, run.roads)]
    boxes = [*modules, *(road.box for road in roads)]
    solid = (tag for tag, each in run.features.items() if each.type not in (RACK, GATE))
    fixed = [shape for tag in solid if (shape := run.shapes[tag].geometry).area]
    tree = shapely.STRtree([*map(outlines.shape_of, boxes), *fixed, *[shapely.LinearRing(run.fence)] * bool(run.fence)])
    extent, found = outlines.extent(run).grown(1), dict[tuple[int, ...], Gap]()
    crosswise = [int(road.start[1] == road.end[1]) for road in roads]
    for k, box in enumerate(boxes):
        for axis in (0, 1) if k < len(modules) else (crosswise[k - len(modules)],):
            for way in (-1, 1):
                for other, gap in _facing(box, axis, way, tree, extent):
                    key = (axis, *sorted((k, other))) if other < len(boxes) else (axis, way, other, k < len(modules))
                    found[key] = min(gap, found.get(key, gap), key=_length)
    widths = (_across(road.box, axis) for road, axis in zip(roads, crosswise, strict=True) if road.length > road.width)
    return sorted((gap for gap in (*found.values(), *widths) if _length(gap) > 0.01), key=_length)


def _length(gap: Gap) -> float:
    return gap.high - gap.low


def _across(box: Box, axis: int) -> Gap:
    return Gap(axis, box[axis], box[axis] + box[2 + axis], box[1 - axis], box[1 - axis] + box[3 - axis])


def _facing(box: Box, axis: int, way: int, tree: shapely.STRtree, extent: Box) -> Iterator[tuple[int, Gap]]:
    """The first thing that this side would meet if it were moved outward, if there is any."""
    own = _across(box, axis)
    side, limit = (own.high, extent[axis] + extent[2 + axis]) if way > 0 else (own.low, extent[axis])
    near, far = sorted((side + way * _HAIR, limit))
    strip = shapely.box(*point(axis, near, own.first + _HAIR), *point(axis, far, own.last - _HAIR))
    others = tree.query(strip, "intersects")
    points, owners = shapely.get_coordinates(shapely.intersection(tree.geometries[others], strip), return_index=True)
    if len(points) and (distances := way * (points[:, axis] - side)).min() > 2 * _HAIR:
        owner = owners[nearest := distances.argmin()]
        level = np.sort(points[(owners == owner) & (distances < distances[nearest] + _HAIR), 1 - axis])
        low, high = sorted((side, float(points[nearest, axis])))
        yield int(others[owner]), Gap(axis, low, high, float(level[0]), float(level[:2][-1]))
