"""Decides whether routes are legal. It shares nothing with the router."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from operator import sub
from typing import NamedTuple

import numpy as np

from plotplan.layout.layout import Layout
from plotplan.layout.pipework import Point, Rack, Route, diameter_of, line_name
from plotplan.layout.placed import access_spaces, place, placed_features
from plotplan.layout.violation import TOLERANCE
from plotplan.plant.box import Box
from plotplan.plant.lines import Nozzle, nozzles_of
from plotplan.plant.records.piping import NOZZLE_PLAY, Piping
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Line, Plant

_SKY = 1e9


class Breach(NamedTuple):
    line: int
    rule: str
    message: str


class _Solid(NamedTuple):
    low: Sequence[float]
    high: Sequence[float]

    @classmethod
    def over(cls, box: Box, foot: float = -_SKY, top: float = _SKY, margin: float = 0) -> "_Solid":
        x, y, length, width = box
        return cls((x - margin, y - margin, foot), (x + length + margin, y + width + margin, top))

    @classmethod
    def between(cls, a: Point, b: Point, swell: float = 0) -> "_Solid":
        return cls([side - swell for side in map(min, a, b)], [side + swell for side in map(max, a, b)])

    def gap(self, other: "_Solid") -> float:
        return max(*map(sub, other.low, self.high), *map(sub, self.low, other.high))


class _Index:
    """Finds the solids that lie near another."""

    def __init__(self, solids: Sequence[_Solid]) -> None:
        self.solids = solids
        self._faces = np.reshape([[*low, *(-side for side in high)] for low, high in solids], (-1, 6)).T.copy()

    def within(self, gap: float, solid: _Solid) -> list[int]:
        """Those that are nearer than the gap."""
        (x0, y0, z0), (x1, y1, z1) = solid
        gaps = (self._faces - np.array([x1, y1, z1, -x0, -y0, -z0])[:, None]).max(axis=0)
        return [*map(int, (gaps < gap).nonzero()[0])]


class RouteAudit:
    def __init__(self, plant: Plant, layout: Layout, floors_built: Mapping[str, int], racks: Sequence[Rack]) -> None:
        assert plant.piping
        self.plant, self.layout, self.built, self.racks = plant, layout, floors_built, racks
        self.piping: Piping = plant.piping
        self.placed = place(plant, layout) | placed_features(plant)
        self.solids = {tag: _Solid.over(p.site_box, p.foot, p.foot + p.item.height) for tag, p in self.placed.items()}
        self._standing = [tag for tag, each in self.placed.items() if each.item.height]
        self._things = _Index([self.solids[tag] for tag in self._standing])
        self._names, self._plots = [*layout], _Index([_Solid.over(module.site_box) for module in layout.values()])
        spaces = [
            (p, layout[p.module].pose.box(box))
            for p in self.placed.values()
            for box in access_spaces(p.item, p.at).values()
        ]
        self._space_owners = [p.id for p, _ in spaces]
        self._spaces = _Index([_Solid.over(box, p.foot, p.foot + self.piping.headroom) for p, box in spaces])
        self._racks = _Index([_Solid.over(each.box, self.piping.rack.low, self.piping.rack.high) for each in racks])

    def of_routes(self, routes: Mapping[int, Route]) -> Iterator[Breach]:
        for position, route in routes.items():
            yield from self.of_route(position, route)
        owners = [position for position, route in routes.items() for _ in route[1:]]
        pipes = _Index([solid for position, route in routes.items() for solid in self._pipe(position, route)])
        for position, solid in zip(owners, pipes.solids, strict=True):
            for k in pipes.within(self.piping.gap - TOLERANCE, solid):
                if owners[k] < position:
                    yield Breach(position, "gap", f"it comes too near {line_name(self.plant, owners[k])}")

    def of_route(self, position: int, route: Route) -> Iterator[Breach]:
        """As if it were the only one."""
        line = self.plant.connections[position]
        if fault := next(self._shape(line, route), None):
            yield Breach(position, "shape", fault)
            return
        pipe, (sending, receiving) = self._pipe(position, route), nozzles_of(self.plant, line)
        rules: dict[str, Iterable[str]] = {
            "nozzle": chain(
                self._end(line, line.source, line.from_side, sending, route[:2]),
                self._end(line, line.target, line.to_side, receiving, route[:-3:-1]),
            ),
            "gravity": ("it rises" for a, b in pairwise(route) if line.gravity and b[2] > a[2] + TOLERANCE),
            "gap": self._clashes(line, pipe),
            "access": self._in_access_spaces(line, pipe),
            "headroom": self._headroom(line, route),
            "riser": self._risers(route, pipe),
            "footprint": self._footprints(line, pipe),
            "rack": self._off_racks(line, route),
        }
        yield from (Breach(position, rule, message) for rule, messages in rules.items() for message in messages)

    def _pipe(self, position: int, route: Route) -> list[_Solid]:
        """Swollen all round, but cut off square at its two ends."""
        radius = diameter_of(self.plant.connections[position], self.piping) / 2
        solids = [_Solid.between(a, b, radius) for a, b in pairwise(route)]
        for k, end, inner in ((0, route[0], route[1]), (-1, route[-1], route[-2])):
            axis, (low, high) = _axis(end, inner), map(list, solids[k])
            (low if inner[axis] > end[axis] else high)[axis] = end[axis]
            solids[k] = _Solid(low, high)
        return solids

    def _shape(self, line: Line, route: Route) -> Iterator[str]:
        for a, b in pairwise(route):
            if sorted(abs(p - q) for p, q in zip(a, b, strict=True))[1] > TOLERANCE:
                yield "a segment is not along an axis"
            if not math.dist(a, b) >= diameter_of(line, self.piping) - TOLERANCE:
                yield "a segment is shorter than its diameter"
        if any(first == second for first, second in pairwise(_axis(a, b) for a, b in pairwise(route))):
            yield "two segments in a row lie along one axis"

    def _end(self, line: Line, tag: str, side: str | None, nozzle: Nozzle, stub: Route) -> Iterator[str]:
        end, inner = stub
        (low, high), axis, radius = self.solids[tag], _axis(end, inner), diameter_of(line, self.piping) / 2
        if low[:2] == high[:2]:
            if math.dist(end[:2], low[:2]) > TOLERANCE:
                yield f"it does not end at {tag}"
            return
        face = high[axis] if inner[axis] > end[axis] else low[axis]
        if side:
            point, centre = self.placed[tag].point_of(nozzle), self.placed[tag].site_box.centre
            outwards = (0, 0, 1) if side == "top" else (point[0] - centre[0], point[1] - centre[1], 0)
            if outwards[axis] * (inner[axis] - end[axis]) <= TOLERANCE**2 or abs(end[axis] - face) > TOLERANCE:
                yield f"it is not square to the {side} of {tag}"
            if max(abs(end[k] - point[k]) for k in (0, 1)) > NOZZLE_PLAY + TOLERANCE or _Solid.between(end, end).gap(
                self.solids[tag]
            ) > max(TOLERANCE, radius):
                yield f"it misses its nozzle at the {side} of {tag}"
            if side == "top":
                return
        on_face = axis < 2 and low[1 - axis] - TOLERANCE <= end[1 - axis] <= high[1 - axis] + TOLERANCE
        if not on_face or abs(end[axis] - face) > TOLERANCE:
            yield f"it is not square to a side of {tag}"
        lowest, highest = low[2] + radius, max(high[2], low[2] + radius)
        level = min(max(low[2] + nozzle.height, lowest), highest)
        least, most = max(lowest, level - NOZZLE_PLAY), min(highest, level + NOZZLE_PLAY)
        if not least - TOLERANCE <= end[2] <= most + TOLERANCE:
            yield f"it misses the height of its nozzle at {tag}"

    def _clashes(self, line: Line, pipe: list[_Solid]) -> Iterator[str]:
        for solid in pipe:
            if solid.low[2] < -TOLERANCE:
                yield "it goes underground"
            for tag in (self._standing[k] for k in self._things.within(self.piping.gap - TOLERANCE, solid)):
                if tag not in (line.source, line.target):
                    yield f"it comes too near {tag}"
                elif self.placed[tag].site_box.area and solid.gap(self.solids[tag]) < -TOLERANCE:
                    yield f"it passes through {tag}"

    def _in_access_spaces(self, line: Line, pipe: list[_Solid]) -> Iterator[str]:
        for solid in pipe:
            for k in self._spaces.within(-TOLERANCE, solid):
                tag, space = self._space_owners[k], self._spaces.solids[k]
                low, high = [*map(max, solid.low, space.low)], [*map(min, solid.high, space.high)]
                [near] = self._near_ends([tag])
                in_reach = all(
                    near.low[a] - TOLERANCE <= low[a] and high[a] <= near.high[a] + TOLERANCE for a in (0, 1)
                )
                if not (in_reach and tag in (line.source, line.target)):
                    yield f"it enters the access space of {tag}"

    def _near_ends(self, tags: Iterable[str]) -> list[_Solid]:
        return [_Solid.over(self.placed[tag].site_box, margin=self.piping.reach) for tag in tags]

    def _headroom(self, line: Line, route: Route) -> Iterator[str]:
        radius, near = diameter_of(line, self.piping) / 2, self._near_ends((line.source, line.target))
        for a, b in ((a, b) for a, b in pairwise(route) if _axis(a, b) < 2):
            for stretch in _outside(_Solid.between(a, b), _axis(a, b), near):
                floors = [0.0]
                for name in (self._names[k] for k in self._plots.within(-TOLERANCE, stretch)):
                    height = self.plant.structure_of(name).floor_height
                    floors.append(height * min(self.built[name] - 1, (a[2] + radius - TOLERANCE) // height))
                if (clear := a[2] - radius - max(floors)) < self.piping.headroom - TOLERANCE:
                    yield f"it leaves {clear:.3g} m of headroom"

    def _risers(self, route: Route, pipe: list[_Solid]) -> Iterator[str]:
        for solid in (solid for solid, (a, b) in zip(pipe, pairwise(route), strict=True) if _axis(a, b) == 2):
            for name in (self._names[k] for k in self._plots.within(-TOLERANCE, solid)):
                structure, module = self.plant.structure_of(name), self.layout[name]
                strip, height = structure.maintenance_strip, structure.floor_height
                zones = [(Box(zone.x, zone.y, zone.length, zone.width), zone.floors) for zone in structure.keep_out]
                for box, floors in zones + [(Box(0, module.width - strip, module.length, strip), None)] * bool(strip):
                    for floor in floors or range(1, structure.floors + 1):
                        zone = _Solid.over(module.pose.box(box), (floor - 1) * height, floor * height)
                        if solid.gap(zone) < -TOLERANCE:
                            yield f"it rises through an area that is kept empty on floor {floor} of {name}"

    def _footprints(self, line: Line, pipe: list[_Solid]) -> Iterator[str]:
        own = {self.placed[line.source].module, self.placed[line.target].module}
        for solid in pipe:
            if len(own) == 1 and SITE not in own:
                low, high = _Solid.over(self.layout[name := min(own)].site_box, margin=TOLERANCE)
                if any(solid.low[k] < low[k] or solid.high[k] > high[k] for k in (0, 1)):
                    yield f"it leaves the footprint of {name}"
            entered = (self._names[k] for k in self._plots.within(-TOLERANCE, solid))
            yield from (f"it enters {name}" for name in entered if name not in own)

    def _off_racks(self, line: Line, route: Route) -> Iterator[str]:
        near = self._near_ends(tag for tag in (line.source, line.target) if tag in self.plant.features)
        for a, b in pairwise(route):
            centre = _Solid.between(a, b)
            held = [index.solids[k] for index in (self._plots, self._racks) for k in index.within(TOLERANCE, centre)]
            if _outside(centre, _axis(a, b), held + near):
                yield "it runs outside the footprints and the racks"


def _axis(a: Point, b: Point) -> int:
    extents = abs(a[0] - b[0]), abs(a[1] - b[1]), abs(a[2] - b[2])
    return extents.index(max(extents))


def _outside(centre: _Solid, axis: int, covers: list[_Solid]) -> list[_Solid]:
    """The stretches of a centre line that lie in none of these."""
    spans = sorted((each.low[axis], each.high[axis]) for each in covers if centre.gap(each) <= TOLERANCE)
    stretches, reached = [], centre.low[axis]
    for start, stop in [*spans, (centre.high[axis], _SKY)]:
        if start > reached + 2 * TOLERANCE:
            low, high = list(centre.low), list(centre.high)
            low[axis], high[axis] = reached, start
            stretches.append(_Solid(low, high))
        reached = max(reached, stop)
    return stretches
