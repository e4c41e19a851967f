"""Decides whether routes are legal. It shares nothing with the router."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import shapely

from plotplan.layout.layout import Layout
from plotplan.layout.obstacles import features_of_type
from plotplan.layout.pipework import Point, Rack, Route, diameter_of, line_name
from plotplan.layout.placed import access_spaces, place, placed_features
from plotplan.layout.solids import Solid, SolidIndex, outside, within
from plotplan.layout.violation import TOLERANCE
from plotplan.plant.box import Box
from plotplan.plant.lines import Nozzle, nozzles_of
from plotplan.plant.records.piping import NOZZLE_PLAY, Piping
from plotplan.plant.records.site import RACK, SITE
from plotplan.plant.schema import Line, Plant
from plotplan.plant.shapes import Shape, geometry_of

CLEAR_AFTER = 0.001  # metres from its end, by when a centre line has parted from a slanted outline


class Breach(NamedTuple):
    line: int
    rule: str
    message: str


class RouteAudit:
    def __init__(self, plant: Plant, layout: Layout, floors_built: Mapping[str, int], racks: Sequence[Rack]) -> None:
        assert plant.piping
        self.plant, self.layout, self.built, self.racks = plant, layout, floors_built, racks
        self.piping: Piping = plant.piping
        self.placed = place(plant, layout) | placed_features(plant)
        self.solids = {tag: Solid.over(p.site_box, p.foot, p.foot + p.item.height) for tag, p in self.placed.items()}
        self._outlines = {tag: shape for tag, shape in plant.shapes.items() if not shape.is_box}
        existing = features_of_type(plant, RACK)
        self._standing = [tag for tag, each in self.placed.items() if each.item.height and tag not in existing]
        self._things = SolidIndex([self.solids[tag] for tag in self._standing])
        self._names, self._plots = [*layout], SolidIndex([Solid.over(module.site_box) for module in layout.values()])
        spaces = [
            (p, layout[p.module].pose.box(box))
            for p in self.placed.values()
            for box in access_spaces(p.item, p.at).values()
        ]
        self._space_owners = [p.id for p, _ in spaces]
        self._spaces = SolidIndex([Solid.over(box, p.foot, p.foot + self.piping.headroom) for p, box in spaces])
        self._rack_shapes = [*(Shape.of_box(*rack.box) for rack in racks), *existing.values()]
        self._tiers = self.piping.rack.low, self.piping.rack.high
        self._racks = SolidIndex([Solid.over(shape.box, *self._tiers) for shape in self._rack_shapes])

    def of_routes(self, routes: Mapping[int, Route]) -> Iterator[Breach]:
        for position, route in routes.items():
            yield from self.of_route(position, route)
        owners = [position for position, route in routes.items() for _ in route[1:]]
        pipes = SolidIndex([solid for position, route in routes.items() for solid in self._pipe(position, route)])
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
            "gap": self._clashes(line, route, pipe),
            "access": self._in_access_spaces(line, pipe),
            "headroom": self._headroom(line, route),
            "riser": self._risers(route, pipe),
            "footprint": self._footprints(line, pipe),
            "rack": self._off_racks(line, route),
        }
        yield from (Breach(position, rule, message) for rule, messages in rules.items() for message in messages)

    def _pipe(self, position: int, route: Route) -> list[Solid]:
        """Swollen all round, but cut off square at its two ends."""
        radius = diameter_of(self.plant.connections[position], self.piping) / 2
        solids = [Solid.between(a, b, radius) for a, b in pairwise(route)]
        for k, end, inner in ((0, route[0], route[1]), (-1, route[-1], route[-2])):
            axis, (low, high) = _axis(end, inner), map(list, solids[k])
            (low if inner[axis] > end[axis] else high)[axis] = end[axis]
            solids[k] = Solid(low, high)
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
        if side:
            yield from self._at_its_side(tag, side, nozzle, stub, radius)
            if side == "top":
                return
        if shape := self._outlines.get(tag):
            if axis == 2 or not _leaves(shape, end, inner, radius):
                yield f"it does not end on the outline of {tag}, level and from outside"
        else:
            face = high[axis] if inner[axis] > end[axis] else low[axis]
            on_face = axis < 2 and low[1 - axis] - TOLERANCE <= end[1 - axis] <= high[1 - axis] + TOLERANCE
            if not on_face or abs(end[axis] - face) > TOLERANCE:
                yield f"it is not square to a side of {tag}"
        lowest, highest = low[2] + radius, max(high[2], low[2] + radius)
        level = min(max(low[2] + nozzle.height, lowest), highest)
        least, most = max(lowest, level - NOZZLE_PLAY), min(highest, level + NOZZLE_PLAY)
        if not least - TOLERANCE <= end[2] <= most + TOLERANCE:
            yield f"it misses the height of its nozzle at {tag}"

    def _at_its_side(self, tag: str, side: str, nozzle: Nozzle, stub: Route, radius: float) -> Iterator[str]:
        (end, inner), (low, high), axis = stub, self.solids[tag], _axis(*stub)
        point, centre = [*self.placed[tag].point_of(nozzle)], self.placed[tag].site_box.centre
        outwards = (0, 0, 1) if side == "top" else (point[0] - centre[0], point[1] - centre[1], 0)
        face = high[axis] if inner[axis] > end[axis] else low[axis]
        if tag in self._outlines and axis < 2:  # the outline may lie well behind that side of its box
            face = point[axis] = end[axis]
        if outwards[axis] * (inner[axis] - end[axis]) <= TOLERANCE**2 or abs(end[axis] - face) > TOLERANCE:
            yield f"it is not square to the {side} of {tag}"
        astray = max(abs(end[k] - point[k]) for k in (0, 1))
        if astray > NOZZLE_PLAY + TOLERANCE or self._gap(tag, Solid.between(end, end)) > max(TOLERANCE, radius):
            yield f"it misses its nozzle at the {side} of {tag}"

    def _gap(self, tag: str, solid: Solid) -> float:
        gap = solid.gap(self.solids[tag])
        return max(gap, self._outlines[tag].gap(solid.plan)) if tag in self._outlines else gap

    def _clashes(self, line: Line, route: Route, pipe: list[Solid]) -> Iterator[str]:
        least = self.piping.gap - TOLERANCE
        ends = (0, line.source, route[0]), (len(pipe) - 1, line.target, route[-1])
        for number, solid in enumerate(pipe):
            if solid.low[2] < -TOLERANCE:
                yield "it goes underground"
            for tag in (self._standing[k] for k in self._things.within(least, solid)):
                gap = self._gap(tag, solid)
                if tag not in (line.source, line.target):
                    if gap < least:
                        yield f"it comes too near {tag}"
                elif self.placed[tag].site_box.area and gap < -TOLERANCE:
                    own = [point for at, owner, point in ends if (at, owner) == (number, tag)]
                    if not (own and tag in self._outlines and _meets_only_at(own, self._outlines[tag], solid)):
                        yield f"it passes through {tag}"

    def _in_access_spaces(self, line: Line, pipe: list[Solid]) -> Iterator[str]:
        for solid in pipe:
            for k in self._spaces.within(-TOLERANCE, solid):
                tag, space = self._space_owners[k], self._spaces.solids[k]
                low, high = [*map(max, solid.low, space.low)], [*map(min, solid.high, space.high)]
                near = Solid.over(self.placed[tag].site_box, margin=self.piping.reach)
                in_reach = all(
                    near.low[a] - TOLERANCE <= low[a] and high[a] <= near.high[a] + TOLERANCE for a in (0, 1)
                )
                if not (in_reach and tag in (line.source, line.target)):
                    yield f"it enters the access space of {tag}"

    def _near_ends(self, tags: Iterable[str], centre: Solid) -> list[Solid]:
        return [part for tag in tags for part in within(self.placed[tag].outline, self.piping.reach, centre)]

    def _headroom(self, line: Line, route: Route) -> Iterator[str]:
        radius = diameter_of(line, self.piping) / 2
        for a, b in ((a, b) for a, b in pairwise(route) if _axis(a, b) < 2):
            centre = Solid.between(a, b)
            for stretch in outside(centre, self._near_ends((line.source, line.target), centre)):
                floors = [0.0]
                for name in (self._names[k] for k in self._plots.within(-TOLERANCE, stretch)):
                    height = self.plant.structure_of(name).floor_height
                    floors.append(height * min(self.built[name] - 1, (a[2] + radius - TOLERANCE) // height))
                if (clear := a[2] - radius - max(floors)) < self.piping.headroom - TOLERANCE:
                    yield f"it leaves {clear:.3g} m of headroom"

    def _risers(self, route: Route, pipe: list[Solid]) -> Iterator[str]:
        for solid in (solid for solid, (a, b) in zip(pipe, pairwise(route), strict=True) if _axis(a, b) == 2):
            for name in (self._names[k] for k in self._plots.within(-TOLERANCE, solid)):
                structure, module = self.plant.structure_of(name), self.layout[name]
                strip, height = structure.maintenance_strip, structure.floor_height
                zones = [(Box(zone.x, zone.y, zone.length, zone.width), zone.floors) for zone in structure.keep_out]
                for box, floors in zones + [(Box(0, module.width - strip, module.length, strip), None)] * bool(strip):
                    for floor in floors or range(1, structure.floors + 1):
                        zone = Solid.over(module.pose.box(box), (floor - 1) * height, floor * height)
                        if solid.gap(zone) < -TOLERANCE:
                            yield f"it rises through an area that is kept empty on floor {floor} of {name}"

    def _footprints(self, line: Line, pipe: list[Solid]) -> Iterator[str]:
        own = {self.placed[line.source].module, self.placed[line.target].module}
        for solid in pipe:
            if len(own) == 1 and SITE not in own:
                low, high = Solid.over(self.layout[name := min(own)].site_box, margin=TOLERANCE)
                if any(solid.low[k] < low[k] or solid.high[k] > high[k] for k in (0, 1)):
                    yield f"it leaves the footprint of {name}"
            entered = (self._names[k] for k in self._plots.within(-TOLERANCE, solid))
            yield from (f"it enters {name}" for name in entered if name not in own)

    def _off_racks(self, line: Line, route: Route) -> Iterator[str]:
        features = [tag for tag in (line.source, line.target) if tag in self.plant.features]
        for a, b in pairwise(route):
            centre = Solid.between(a, b)
            held = [self._plots.solids[k] for k in self._plots.within(TOLERANCE, centre)]
            for k in self._racks.within(TOLERANCE, centre):
                held += within(self._rack_shapes[k], 0, centre, *self._tiers)
            if outside(centre, held + self._near_ends(features, centre)):
                yield "it runs outside the footprints and the racks"


def _axis(a: Point, b: Point) -> int:
    extents = abs(a[0] - b[0]), abs(a[1] - b[1]), abs(a[2] - b[2])
    return extents.index(max(extents))


def _leaves(shape: Shape, end: Point, inner: Point, radius: float) -> bool:
    """Whether a level segment starts on the outline, and neither enters the shape there nor runs along it."""
    axis, near, far = _axis(end, inner), list(end), list(end)
    for point, ahead in ((near, CLEAR_AFTER), (far, 2 * radius)):
        point[axis] += math.copysign(ahead, inner[axis] - end[axis])
    from_outline = shapely.multilinestrings(shape.edges).distance(shapely.Point(end[:2])) - shape.radius
    return abs(from_outline) <= TOLERANCE and shape.gap(Solid.between(near, far).plan) > TOLERANCE


def _meets_only_at(ends: list[Point], shape: Shape, solid: Solid) -> bool:
    """A pipe that is cut off square cannot but enter a slanted or round wall where it ends."""
    if shape.radius:  # a circle has no second wall
        return True
    parts = shapely.get_parts(shape.core.intersection(geometry_of(solid.plan.grown(-TOLERANCE))))
    points = shapely.MultiPoint([end[:2] for end in ends])
    return all(part.is_empty or part.distance(points) <= CLEAR_AFTER for part in parts)
