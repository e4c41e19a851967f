"""Audits that each module fronts a road."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.layout.layout import Layout
from plotplan.layout.obstacles import features_of_type, piece_name
from plotplan.layout.pipework import Rack
from plotplan.layout.roads import Road
from plotplan.layout.stretches import extents_of, total_length
from plotplan.layout.violation import TOLERANCE, Violation, Violations
from plotplan.plant.box import Box
from plotplan.plant.orientation import Pair
from plotplan.plant.records.site import GATE, RACK, ROAD
from plotplan.plant.schema import Plant
from plotplan.plant.shapes import geometry_of

COMPASS: dict[Pair, str] = {(0, 1): "north", (1, 0): "east", (0, -1): "south", (-1, 0): "west"}
MOST_NAMED = 4  # of the things in the way


class _Front(NamedTuple):
    """One side of a module, in metres along it."""

    outwards: Pair
    length: float
    in_reach: float  # has a road within reach
    served: float  # and nothing before that road
    in_the_way: list[str]

    @property
    def is_enough(self) -> bool:
        return self.served >= self.length / 2 - TOLERANCE

    @property
    def promise(self) -> tuple[bool, float, float]:
        """A side that is only blocked tells more than one that a road barely reaches."""
        return self.in_reach >= self.length / 2 - TOLERANCE, self.served / self.length, self.in_reach / self.length


class _Surfaces:
    def __init__(self, named: Sequence[tuple[str, BaseGeometry]]) -> None:
        self.names, self.tree = [name for name, _ in named], shapely.STRtree([surface for _, surface in named])

    def seen_from(self, box: Box, outwards: Pair, reach: float) -> list[tuple[str, BaseGeometry]]:
        """What lies before a side, with x along that side and y outwards from it."""
        axis = int(outwards[1] != 0)
        along, corner = np.eye(2)[1 - axis], np.array(box[:2]) + np.maximum(outwards, 0) * box[2:]
        frame, length = np.array([along, outwards]), box[3 - axis]
        window = shapely.Polygon(corner + np.array(Box(0, 0, length, reach + TOLERANCE).corners) @ frame)
        seen = []
        for k in sorted(self.tree.query(window)):
            for part in shapely.get_parts(self.tree.geometries[k].intersection(window)):
                if part.area:
                    seen.append((self.names[k], shapely.transform(part, lambda points: (points - corner) @ frame.T)))
        return seen


class FrontageAudit:
    def __init__(self, plant: Plant, layout: Layout, racks: Sequence[Rack], roads: Sequence[Road]) -> None:
        assert plant.site.roads
        self.plant, self.layout, self.reach = plant, layout, plant.site.roads.reach
        existing = features_of_type(plant, ROAD)
        self._roads = _Surfaces(
            [(tag, shape.geometry) for tag, shape in existing.items()]
            + [(piece_name(ROAD, k), geometry_of(road.box)) for k, road in enumerate(roads)]
        )
        # Shaved, or rounding could put a footprint in the way of its own side.
        self._blocks = _Surfaces(
            [(name, geometry_of(module.site_box.grown(-TOLERANCE / 100))) for name, module in layout.items()]
            + [(piece_name(RACK, k), geometry_of(rack.box)) for k, rack in enumerate(racks)]
            + [(tag, shape.geometry) for tag, shape in plant.shapes.items() if tag not in existing]
        )

    def violations(self) -> Violations:
        for name, module in self.layout.items():
            if self.plant.settings_of(name).road:
                has_strip, fronts = bool(self.plant.structure_of(name).maintenance_strip), []
                for outwards in [module.pose.orientation.point(0, 1)] if has_strip else COMPASS:
                    fronts.append(self._front(module.site_box, outwards))
                    if fronts[-1].is_enough:
                        break
                else:
                    best = max(fronts, key=lambda front: front.promise)
                    message = f"{name} fronts no road: {self._cause(module.site_box, best, has_strip)}"
                    yield Violation("site.roads", (name,), best.length / 2, best.served, message)

    def _front(self, box: Box, outwards: Pair) -> _Front:
        length = box.length if outwards[1] else box.width
        if not (seen := self._roads.seen_from(box, outwards, self.reach)):
            return _Front(outwards, length, 0, 0, [])
        road = shapely.union_all([part for _, part in seen])
        shadows = [
            (name, _shadow(part, self.reach)) for name, part in self._blocks.seen_from(box, outwards, self.reach)
        ]
        stretches = extents_of(road.difference(shapely.union_all([shadow for _, shadow in shadows])), 0)
        served = total_length(stretches)
        in_the_way = (
            name
            for name, shadow in shadows
            if total_length(stretches + extents_of(road.intersection(shadow), 0)) > served + TOLERANCE
        )
        return _Front(outwards, length, total_length(extents_of(road, 0)), served, [*dict.fromkeys(in_the_way)])

    def _cause(self, box: Box, front: _Front, has_strip: bool) -> str:
        if not self._roads.names and not features_of_type(self.plant, GATE):
            return "the site has no road or gate from which one could start"
        side = f"{'plant ' * bool(self.plant.site.on_grid.grid.degrees)}{COMPASS[front.outwards]} side"
        side = f"its {side}, which has the maintenance strip" if has_strip else f"its best side, the {side}"
        if front.in_reach <= TOLERANCE:
            return f"none lies within {self.reach:g} m of {side if has_strip else 'any side'}{self._nearest(box)}"
        figures = f"{round(front.served, 4):g} m of its {front.length:.5g} m"
        cause = f"{side}, reaches one within {self.reach:g} m along {figures}, and needs {front.length / 2:.5g} m"
        if names := front.in_the_way:
            more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
            cause += f"; {', '.join(names[:MOST_NAMED])}{more} {'are' if names[1:] else 'is'} in the way"
        return cause

    def _nearest(self, box: Box) -> str:
        """Nothing if that is within reach, as off a corner or before another side."""
        found, distances = self._roads.tree.query_nearest(geometry_of(box), return_distance=True)
        if len(found) and distances[0] > self.reach:
            return f"; the nearest, {self._roads.names[min(found)]}, is {distances[0]:.5g} m away"
        return ""


def _shadow(part: BaseGeometry, reach: float) -> BaseGeometry:
    """All that lies in or beyond it, but for a road that begins where it does."""
    corners, far = (shapely.get_coordinates(part.exterior) + np.array([0, TOLERANCE])).tolist(), reach + 1
    edges = pairwise(corners)
    return shapely.union_all([shapely.Polygon([a, b, (b[0], far), (a[0], far)]) for a, b in edges if a[0] != b[0]])
